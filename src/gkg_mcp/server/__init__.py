"""The MCP tools, prompts and transports."""
