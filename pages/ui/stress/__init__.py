"""Parts of the Stress test page."""
