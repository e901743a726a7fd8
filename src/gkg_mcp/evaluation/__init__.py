"""The evals: what each encoding costs in tokens, and how well a model reads and uses it."""
