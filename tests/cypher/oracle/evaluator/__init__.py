"""What a query means, worked out row by row. It uses nothing of the product."""
