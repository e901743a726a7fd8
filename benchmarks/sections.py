"""The sections of a run: the graphs, contenders and number of calls of each."""

from argparse import Namespace
from collections.abc import Sequence

from benchmarks import serving
from benchmarks.contenders import Way
from benchmarks.graphs import Subject, demo_at, scattered_at, tpch_at
from benchmarks.queries import Query
from benchmarks.race import race
from benchmarks.report import Figures
from benchmarks.scope import scope_cost

# Each pair is for a full run, and for a quick one.
_ROUNDS, _TPCH_ROUNDS = (20, 2), (3, 1)
_STARTS, _CALLS = (5, 1), (10_000, 200)
_SERVED_SCALE, _SCOPED_REQUESTS = (90, 9), (300_000, 30_000)
_TPCH_SCALES = ([0.1, 1], [0.01])
_SCATTERED_EDGES = ([600_000, 6_000_000], [6_000, 60_000])

_DEMO_SCALES = {"small": 9, "large": 90}
_WAYS = (Way.JSON, Way.CYPHER, Way.SERVER, Way.PLAIN, Way.BEST, Way.LADYBUG)
_TPCH_WAYS = (Way.CYPHER, Way.BY_HAND, Way.LADYBUG, Way.DUCKDB)
_SCATTERED_WAYS = (Way.JSON, Way.CYPHER, Way.PLAIN)


def measure(section: str, queries: Sequence[Query], arguments: Namespace, into: Figures) -> None:
    home, quick = arguments.home.absolute(), arguments.quick
    rounds = arguments.rounds or (_TPCH_ROUNDS if section == "tpch" else _ROUNDS)[quick]
    left_out = (Way.LADYBUG, Way.DUCKDB) if arguments.clickhouse_only else ()
    ways = [way for way in (_TPCH_WAYS if section == "tpch" else _WAYS) if way not in left_out]
    match section:
        case "small" | "large":
            into.races[section] = race(demo_at(_DEMO_SCALES[section], home), queries, ways, rounds)
        case "air-routes":
            subject = Subject(str(arguments.air_routes.absolute()), section, home)
            into.races[section] = race(subject, queries, ways, rounds)
        case "tpch":
            for scale in (scales := _TPCH_SCALES[quick]):
                field = ways if scale == scales[-1] else [Way.CYPHER]
                into.tpch[scale] = race(tpch_at(scale, home), queries, field, rounds)
        case "scattered":
            for edges in _SCATTERED_EDGES[quick]:
                subject = scattered_at(edges, home)
                into.scattered[edges] = race(subject, queries, _SCATTERED_WAYS, rounds)
        case "scope":
            into.scope = scope_cost(queries, _SCOPED_REQUESTS[quick], rounds, home)
        case "startup":
            into.startup = serving.startup(demo_at(_SERVED_SCALE[quick], home), _STARTS[quick])
        case "memory":
            into.memory = serving.memory(demo_at(_SERVED_SCALE[quick], home), _CALLS[quick])
