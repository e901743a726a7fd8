"""The GFQL language: from a wire message to a `Program`, and then to a `Plan`."""
