"""Charts, maps, spreadsheets and the brief."""
