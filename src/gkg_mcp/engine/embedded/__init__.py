"""ClickHouse inside this process, through chDB."""
