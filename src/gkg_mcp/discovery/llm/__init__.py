"""A model improves the draft. Its reply is untrusted until it is validated and run on the data."""
