"""Worker processes and saved work."""
