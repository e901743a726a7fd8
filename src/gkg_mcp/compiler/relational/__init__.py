"""SQL for the steps of a relational plan: its scans, joins, groups, orders and subqueries."""
