"""Tables in an engine, to a graph file. `docs/discovery.md` gives the rules."""
