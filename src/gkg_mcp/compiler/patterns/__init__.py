"""SQL for the patterns of JSON queries: traversals, aggregations and neighbors."""
