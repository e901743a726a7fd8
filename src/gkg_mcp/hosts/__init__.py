"""Registering the server with the programs that host it."""
