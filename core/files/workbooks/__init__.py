"""Open XLSX, XLS and ODS files, in a process of their own."""
