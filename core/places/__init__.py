"""Geography that needs no network: distances, countries, cities and outlines."""
