"""Serving a team over Streamable HTTP."""
