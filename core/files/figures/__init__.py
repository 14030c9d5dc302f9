"""Convert the cells of a table to figures and places in the units of a study."""
