"""Tables with many parts: bid sheets, long or wide, and order histories."""
