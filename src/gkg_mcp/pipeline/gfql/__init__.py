"""Running a GFQL plan: ClickHouse tests every stored value, and the walks are traced here."""
