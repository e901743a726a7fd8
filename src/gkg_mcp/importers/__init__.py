"""From outside data to a snapshot's tables."""
