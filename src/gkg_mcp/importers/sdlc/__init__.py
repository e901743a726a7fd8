"""Filling the built-in ontology, `config/graphs/sdlc.yaml`."""
