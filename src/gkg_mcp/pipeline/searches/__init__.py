"""Answering each type of JSON query, which may take several statements."""
