"""`eval agent --by-hand`: a model that has only a shell, or a chat, sits the eval."""
