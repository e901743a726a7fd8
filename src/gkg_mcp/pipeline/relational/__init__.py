"""Running a relational plan, and reading its rows as a table."""
