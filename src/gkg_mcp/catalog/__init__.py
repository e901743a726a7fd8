"""From a graph file to what agents see (the ontology) and where the rows live (relations)."""
