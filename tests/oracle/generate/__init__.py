"""Random graphs, and random valid queries about them. Each is a function of a `random.Random`."""
