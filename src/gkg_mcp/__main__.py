"""`python -m gkg_mcp` is the `gkg-mcp` command."""

from gkg_mcp.cli import main

main()
