"""ClickHouse with no memory of earlier queries. As a program, it is `gkg-mcp` run that way."""

from gkg_mcp.engine.embedded import connection_pool
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement

_CACHES = ("use_query_cache", "use_query_condition_cache")


def turn_caches_off() -> None:
    """Call it before the engine's first statement. No public setting does this."""
    connection_pool._SESSION.update(dict.fromkeys(_CACHES, 0))
    settings = ", ".join(f"getSetting('{name}')" for name in _CACHES)
    if any(embedded_engine().select(Statement(f"SELECT {settings}"))[0]):
        raise RuntimeError("ClickHouse's caches are still on.")


if __name__ == "__main__":
    from gkg_mcp.cli import main

    turn_caches_off()
    main()
