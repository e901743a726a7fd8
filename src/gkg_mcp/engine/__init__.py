"""Running SQL on ClickHouse, and keeping snapshots on disk."""
