"""The graphs that are measured. Each is generated once and kept."""

import subprocess
import sys
import sysconfig
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from benchmarks.queries import Suite, load_suite
from gkg_mcp import Graph, Settings, open_graph
from gkg_mcp.locations import named_graphs

_EDGES_A_NODE = 10


@dataclass(frozen=True)
class Subject:
    """`graph` is a name under `home`, or a path."""

    graph: str
    suite_name: str
    home: Path

    @property
    def suite(self) -> Suite:
        return load_suite(self.suite_name)

    @property
    def environment(self) -> dict[str, str]:
        """All that a child process is given, so that no setting of the user's skews it."""
        return {"GKG_HOME": str(self.home)}

    def open(self) -> Graph:
        return open_graph(self.graph, settings=Settings(home=self.home))


def demo_at(scale: int, home: Path) -> Subject:
    return _imported(Subject(f"bench-{scale}", "demo", home), "demo", f"--scale={scale}")


def tpch_at(scale: float, home: Path) -> Subject:
    subject = Subject(f"tpch-{scale:g}".replace(".", "_"), "tpch", home)
    generator = Path(sysconfig.get_path("scripts"), "tpchgen-cli")

    def generate(folder: Path) -> None:
        subprocess.run([generator, "parquet", "-s", str(scale), "-o", folder], check=True)

    return _imported(subject, "files", str(made_once(tpch_files(subject), generate)))


def tpch_files(subject: Subject) -> Path:
    return subject.home / "generated" / subject.graph


def scattered_at(edges: int, home: Path) -> Subject:
    """Edges join random nodes and keys are hashes, so no sort order keeps neighbors together."""
    nodes = edges // _EDGES_A_NODE
    key = "toInt64(bitShiftRight(intHash64({}), 11))".format
    names = f"{key('number')} AS id, concat('node ', toString(number)) AS name"
    source, target = key(f"intDiv(number, {_EDGES_A_NODE})"), key(f"sipHash64(number) % {nodes}")
    links = f"DISTINCT {source} AS source, {target} AS target"
    node = {"label": "Node", "table": "nodes", "node_id": "id"}
    node["property_mappings"] = {"name": "name"}
    node["source"] = generated(f"{names} FROM numbers({nodes})")
    edge = {"type": "LINK", "table": "links", "from_node": "Node", "to_node": "Node"}
    edge |= {"from_id": "source", "to_id": "target"}
    edge["source"] = generated(f"{links} FROM numbers({edges}) WHERE source != target")
    file = home / "generated" / f"scattered-{edges}.yaml"
    write_graph_file(file, {"graph_schema": {"nodes": [node], "edges": [edge]}})
    return Subject(str(file), "scattered", home)


def generated(select: str) -> str:
    """A graph file's `source` for the rows of a SELECT, given without that word."""
    return f"table_function:view(SELECT {select})"


def write_graph_file(file: Path, content: object) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(yaml.safe_dump(content), encoding="utf-8")


def made_once(folder: Path, fill: Callable[[Path], None]) -> Path:
    """The folder appears only when it is whole, so an interrupted run leaves no half of one."""
    if not folder.is_dir():
        print(f"Making {folder}", file=sys.stderr)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder.parent) as scratch:
            draft = Path(scratch, folder.name)
            draft.mkdir()
            fill(draft)
            draft.rename(folder)
    return folder


def _imported(subject: Subject, *arguments: str) -> Subject:
    if subject.graph not in [folder.name for folder in named_graphs(Settings(home=subject.home))]:
        command = [sys.executable, "-m", "gkg_mcp", "import", *arguments, f"--name={subject.graph}"]
        subprocess.run(command, env=subject.environment, stdout=sys.stderr, check=True)
    return subject
