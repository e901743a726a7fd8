"""Reading a graph file, and checking it without looking at any table."""
