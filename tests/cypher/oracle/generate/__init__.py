"""Random Cypher queries that are valid for a graph, and that have only one right answer."""
