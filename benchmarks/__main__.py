"""Time gkg-mcp beside SQL, LadybugDB and DuckDB. A full run writes to docs/benchmarks.md."""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter

from platformdirs import user_cache_path

from benchmarks.queries import Query, load_suite
from gkg_mcp.errors import GkgError
from gkg_mcp.extras import missing_extra

PAGE = Path(__file__).parents[1] / "docs/benchmarks.md"
# The sections that ask a suite's questions, and the suite of each.
SUITES = {"small": "demo", "large": "demo"} | {
    name: name for name in ("air-routes", "tpch", "scattered", "scope")
}
SECTIONS = (*SUITES, "startup", "memory")


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--air-routes", type=Path, metavar="DIR", help="a folder with air-routes' graph.yaml")
    home = user_cache_path("gkg-mcp-benchmarks")
    add("--home", type=Path, metavar="DIR", default=home, help="where the graphs are kept")
    queries = [name for suite in SUITES.values() for name in load_suite(suite).queries]
    names = dict.fromkeys([*SECTIONS, *queries])
    about = f"sections or queries: {', '.join(names)}"
    add("--only", nargs="+", choices=names, default=[], metavar="NAME", help=about)
    add("--rounds", type=int, metavar="N", help="timed calls of each query (20, and 3 in TPC-H)")
    add("--quick", action="store_true", help="a trial: small graphs, and few calls")
    add("--clickhouse-only", action="store_true", help="leave out LadybugDB and DuckDB")
    arguments = parser.parse_args()
    if arguments.rounds is not None and arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if arguments.air_routes and not (arguments.air_routes / "graph.yaml").is_file():
        parser.error(f"there is no graph.yaml in {arguments.air_routes}")
    if "air-routes" in arguments.only and not arguments.air_routes:
        parser.error("--only air-routes needs --air-routes DIR")
    return arguments


def chosen_sections(arguments: argparse.Namespace) -> list[str]:
    if named := [name for name in SECTIONS if name in arguments.only]:
        return named
    skipped = {"large": arguments.quick, "air-routes": not arguments.air_routes}
    return [name for name in (SUITES if arguments.only else SECTIONS) if not skipped.get(name)]


def chosen_queries(section: str, arguments: argparse.Namespace) -> list[Query]:
    wanted = set(arguments.only) - set(SECTIONS)
    queries = load_suite(SUITES[section]).queries if section in SUITES else {}
    return [one for name, one in queries.items() if name in wanted or not wanted]


def main(arguments: argparse.Namespace) -> None:
    from benchmarks import report
    from benchmarks.sections import measure

    load, started, figures = os.getloadavg()[0], perf_counter(), report.Figures()
    for section in chosen_sections(arguments):
        if (queries := chosen_queries(section, arguments)) or section not in SUITES:
            measure(section, queries, arguments, figures)
    if figures == report.Figures():
        sys.exit("The graphs that were chosen have no such query.")

    command = "python -m benchmarks" + " --air-routes DIR" * bool(arguments.air_routes)
    command += f" --rounds {arguments.rounds}" * bool(arguments.rounds)
    run = report.Run(command, perf_counter() - started, (load, os.getloadavg()[0]), figures)
    print(report.markdown(run))
    if not (arguments.only or arguments.quick or arguments.clickhouse_only):
        report.publish(run, PAGE)
        print(f"Wrote {PAGE}", file=sys.stderr)


if __name__ == "__main__":
    chosen = read_arguments()
    if not all(map(find_spec, ("duckdb", "ladybug", "psutil"))):
        sys.exit(missing_extra("bench", "The benchmark"))
    # The user's own settings would reach some contenders and not others.
    for variable in [name for name in os.environ if name.startswith(("GKG_", "CLICKHOUSE_"))]:
        del os.environ[variable]
    try:
        main(chosen)
    except GkgError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
