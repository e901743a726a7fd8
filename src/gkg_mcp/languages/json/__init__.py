"""The JSON query language: from a request to a validated pattern."""
