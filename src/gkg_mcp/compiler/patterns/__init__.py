"""SQL for the patterns of traversals and aggregations."""
