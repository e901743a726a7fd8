"""The plan of a query whose answer is a table: typed expressions, and operators over rows."""
