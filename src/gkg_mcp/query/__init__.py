"""From a request to a typed, fully resolved pattern."""
