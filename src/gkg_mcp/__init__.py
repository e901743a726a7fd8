"""Query ClickHouse tables as a graph."""
