"""A model improves the draft. Its reply is untrusted until it is vetted and tried on the data."""
