"""`import database`: PostgreSQL, MySQL, DuckDB or SQLite, read in one transaction."""
