"""What ClickHouse says about the tables that a graph file names."""
