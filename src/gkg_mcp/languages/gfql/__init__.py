"""GFQL, a second way to ask: wire message, then `Program`, then `Plan`."""
