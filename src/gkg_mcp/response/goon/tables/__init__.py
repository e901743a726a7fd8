"""A table in GOON: `@rows`, its notes, and the nodes that its cells refer to."""
