"""Parts of the Portfolios page."""
