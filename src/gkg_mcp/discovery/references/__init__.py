"""Find the columns that hold another row's key."""
