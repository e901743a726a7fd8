"""Time gkg-mcp beside SQL and LadybugDB. A full run writes its figures to docs/benchmarks.md."""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter

from platformdirs import user_cache_path

from benchmarks.graphs import Subject, demo_at
from benchmarks.queries import load_suite
from gkg_mcp.errors import GkgError
from gkg_mcp.extras import missing_extra

PAGE = Path(__file__).parents[1] / "docs/benchmarks.md"
SCALES = {"small": 9, "large": 90}
GRAPHS = (*SCALES, "air-routes")
SECTIONS = (*GRAPHS, "startup", "memory")
ROUNDS, STARTS, CALLS = 20, 5, 10_000
QUICK_ROUNDS, QUICK_STARTS, QUICK_CALLS = 2, 1, 200


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--air-routes", type=Path, metavar="DIR", help="a folder with air-routes' graph.yaml")
    home = user_cache_path("gkg-mcp-benchmarks")
    add("--home", type=Path, metavar="DIR", default=home, help="where the graphs are kept")
    names = dict.fromkeys([*SECTIONS, *load_suite("demo").queries, *load_suite(GRAPHS[2]).queries])
    about = f"sections or queries: {', '.join(names)}"
    add("--only", nargs="+", choices=names, default=[], metavar="NAME", help=about)
    add("--rounds", type=int, metavar="N", help=f"timed calls of each query ({ROUNDS})")
    add("--quick", action="store_true", help="a trial: the small graph, and few calls")
    arguments = parser.parse_args()
    if arguments.rounds is None:
        arguments.rounds = QUICK_ROUNDS if arguments.quick else ROUNDS
    if arguments.rounds < 1:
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
    return [name for name in (GRAPHS if arguments.only else SECTIONS) if not skipped.get(name)]


def subject_of(section: str, arguments: argparse.Namespace) -> Subject:
    home = arguments.home.absolute()
    if section == "air-routes":
        return Subject(str(arguments.air_routes.absolute()), section, home)
    return demo_at(SCALES.get(section, SCALES["small" if arguments.quick else "large"]), home)


def main(arguments: argparse.Namespace) -> None:
    from benchmarks import report, serving
    from benchmarks.race import race

    load, started = os.getloadavg()[0], perf_counter()
    subjects = {name: subject_of(name, arguments) for name in chosen_sections(arguments)}
    wanted = set(arguments.only) - set(SECTIONS)
    races, startup, memory = {}, None, None
    for section, subject in subjects.items():
        queries = [one for name, one in subject.suite.queries.items() if name in (wanted or [name])]
        if section == "startup":
            startup = serving.startup(subject, QUICK_STARTS if arguments.quick else STARTS)
        elif section == "memory":
            memory = serving.memory(subject, QUICK_CALLS if arguments.quick else CALLS)
        elif queries:
            races[section] = race(subject, queries, arguments.rounds)
    if not (races or startup or memory):
        sys.exit("The graphs that were chosen have no such query.")

    command = "python -m benchmarks" + " --air-routes DIR" * bool(arguments.air_routes)
    command += f" --rounds {arguments.rounds}" * (arguments.rounds != ROUNDS)
    loads = load, os.getloadavg()[0]
    run = report.Run(command, perf_counter() - started, loads, races, startup, memory)
    print(report.markdown(run))
    if not (arguments.only or arguments.quick):
        report.publish(run, PAGE)
        print(f"Wrote {PAGE}", file=sys.stderr)


if __name__ == "__main__":
    chosen = read_arguments()
    if not all(map(find_spec, ("ladybug", "psutil"))):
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
