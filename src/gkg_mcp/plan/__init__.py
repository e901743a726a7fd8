"""What every query language ends at: patterns, conditions and typed values. It knows no table."""
