"""`import files`: a folder of files as a named graph."""
