"""Other engines' copies of the graphs. None depends on how a snapshot is stored."""
