"""`eval reading`: a model gets one response, in each encoding in turn, and a question."""
