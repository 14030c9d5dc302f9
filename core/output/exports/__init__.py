"""Files to keep: CSV, workbooks and the brief."""
