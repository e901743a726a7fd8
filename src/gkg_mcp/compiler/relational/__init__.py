"""SQL for the expressions and operators of a relational plan."""
