"""Parts of the Suppliers page."""
