"""The default method: price or rule out every allowed portfolio."""
