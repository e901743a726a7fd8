"""`eval agent`: a model works through tasks in plain words against the real server."""
