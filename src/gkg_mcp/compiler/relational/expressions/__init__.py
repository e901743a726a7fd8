"""SQL for the values, operators and functions of a relational plan."""
