"""GOON: a response as lines of text, for a model to read."""
