"""What the Parts page is made of."""
