"""Tables that are lists of nodes and of edges already, and are mapped as such."""
