"""Parts of the Recovery page."""
