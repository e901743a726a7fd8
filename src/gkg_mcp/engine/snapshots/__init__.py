"""Snapshots: a graph's tables, stored on disk for the embedded engine."""
