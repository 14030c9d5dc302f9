"""Second Source without its pages."""
