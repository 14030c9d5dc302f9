"""From a file to a study."""
