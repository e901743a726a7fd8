"""Names for the labels and relationship types of a draft."""
