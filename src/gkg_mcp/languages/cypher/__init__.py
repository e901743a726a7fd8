"""A read-only subset of openCypher: text, to a syntax tree, to a relational plan."""
