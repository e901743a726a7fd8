"""Finding, building and opening a graph, and keeping it up to date."""
