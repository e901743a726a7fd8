"""The mapping patterns: from a graph file's entries and their tables to relations."""
