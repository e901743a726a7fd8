"""Resolving the names in expressions, and giving each operator and function its type."""
