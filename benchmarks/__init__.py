"""gkg-mcp beside SQL and an embedded graph database. Run `python -m benchmarks --help`."""
