"""Planning the clauses that match patterns and that project rows."""
