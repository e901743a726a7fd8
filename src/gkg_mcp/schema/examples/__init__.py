"""Questions that someone would ask of a graph, and the Cypher that answers them."""
