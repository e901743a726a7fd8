"""Graphs that an import made. They are the user's data: nothing can build them again."""
