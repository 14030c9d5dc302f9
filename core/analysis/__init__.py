"""What a front or a portfolio means for the buyer."""
