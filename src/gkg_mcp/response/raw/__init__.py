"""RAW: a response as JSON, for a program to read."""
