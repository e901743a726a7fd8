"""The query languages, each from its text to a plan."""
