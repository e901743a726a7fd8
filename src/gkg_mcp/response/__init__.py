"""A result, and the texts that it is written as."""
