"""The joint award in words and tables. Names are not yet escaped."""
