"""How the answer moves when the inputs are different."""
