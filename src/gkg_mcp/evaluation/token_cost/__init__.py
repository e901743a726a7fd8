"""`eval tokens`: what the same responses cost in each encoding."""
