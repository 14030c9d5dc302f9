"""Read files into a study or a set of parts. importing.py is the entry point."""
