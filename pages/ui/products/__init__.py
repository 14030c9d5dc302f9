"""The views of products, makers and lost margin that the Parts page shows."""
