"""From a pattern to SQL. Nothing here does any I/O."""
