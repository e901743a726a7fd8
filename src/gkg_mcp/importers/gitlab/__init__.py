"""Projects and groups on a GitLab server, as rows for the tables of the built-in ontology."""
