"""A git repository's history, as rows for the tables of the built-in ontology."""
