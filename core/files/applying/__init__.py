"""Apply a reading to its file: cut out each table, decide which rows count, and read them as records."""
