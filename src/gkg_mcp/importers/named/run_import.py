"""Run an importer, and make its tables and its graph file current in one step."""

import json
import shutil
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from gkg_mcp.catalog.graph_file.reading import GraphFile, read_graph_file
from gkg_mcp.catalog.graph_file.source_tables import without_sources
from gkg_mcp.catalog.load import load_catalog
from gkg_mcp.catalog.ontology import Ontology
from gkg_mcp.catalog.relations import Catalog
from gkg_mcp.catalog.tables.introspection import Inspector
from gkg_mcp.engine.embedded.engine import embedded_engine
from gkg_mcp.engine.protocol import Statement, quote
from gkg_mcp.engine.snapshots.snapshot import Snapshot
from gkg_mcp.engine.snapshots.store import Store, sweep_removed
from gkg_mcp.errors import Code, EngineError, GkgError, GraphFileError, Problem
from gkg_mcp.importers.named.graph_counts import GraphCounts, count_graph
from gkg_mcp.importers.named.importer_interface import Importer, Job
from gkg_mcp.importers.named.metadata import (
    IMPORTED,
    RECORD,
    ImportVersion,
    Record,
    TooNewError,
    current_edition,
)
from gkg_mcp.importers.named.security_preservation import (
    dropped_by_keeping,
    dropped_by_replacing,
    listed,
    refusal,
)
from gkg_mcp.importers.named.to_server import Upload, upload_to
from gkg_mcp.importers.named.user_edits import is_edited, keep, read_edited, supersede, unfit
from gkg_mcp.locations import DEMO, GRAPH_FILE, file_state, name_from, named_folder
from gkg_mcp.settings import Settings


@dataclass(frozen=True)
class Target:
    """Where an import goes, and what it may overwrite. `own_tables` are its own on the server.

    With a `folder`, the graph is kept there and not among the named graphs.
    """

    name: str | None = None
    to_server: bool = False
    replace: bool = False
    reset_file: bool = False
    drop_security: bool = False
    own_tables: frozenset[str] = frozenset()
    folder: Path | None = None


@dataclass(frozen=True)
class Imported:
    """`notes` say what became of the earlier graph file."""

    name: str
    file: Path
    record: Record
    ontology: Ontology
    warnings: tuple[Problem, ...]
    notes: tuple[str, ...]
    counts: GraphCounts


def run_import(
    importer: Importer, target: Target, settings: Settings, progress: Callable[[str], None]
) -> Imported:
    """Until this returns, or if it never does, the name means what it meant before."""
    name = _default_name(importer) if target.name is None else target.name
    store = Store(target.folder or named_folder(name, settings), embedded_engine())
    name, file = name.lower(), store.folder / GRAPH_FILE
    upload = None
    if target.to_server:
        upload = replace(upload_to(settings, store.folder, target.replace), own=target.own_tables)
    sweep_removed(settings)
    with store.building(lambda: progress(f"Waiting for another import of {name}")):
        earlier = _earlier(store.folder)
        _refuse_to_displace(earlier, importer, target)
        edited = read_edited(file) if is_edited(file) and not target.reset_file else None
        with store.draft() as draft:
            drafted = None if edited or target.reset_file else _drafted_text(earlier, importer)
            job = Job(name, store.folder, draft, progress, edited, drafted)
            text = importer.write(job)
            snapshot = draft.seal(fingerprint="")
        with ExitStack() as held:
            held.callback(snapshot.release)
            progress(f"Checking {name}")
            (snapshot.folder / IMPORTED).write_bytes(
                text.encode() if isinstance(text, str) else text
            )
            # The file is looked at again, since a long import leaves time to edit it.
            seen, kept = file_state(file), is_edited(file) and not target.reset_file
            graph_file, catalog = _checked(snapshot, file if kept else None)
            dropped = _dropped(snapshot, graph_file, target, kept)
            record = _record(importer, snapshot, upload)
            counts = _counts(catalog, snapshot, record, draft.left_out)
            (snapshot.folder / RECORD).write_bytes(_as_json(record))
            if upload:
                _move_to_server(snapshot, upload, progress)
            # An edit during the upload may have added `security`, so it is not replaced unread.
            if not kept and file_state(file) not in (seen, None):
                kept, dropped = True, ()
            notes = keep(snapshot) if kept else supersede(file, snapshot, back_up=bool(dropped))
            store.publish(snapshot)
            current_edition(store.folder)
    checked = str(snapshot.folder / IMPORTED)
    warnings = (
        replace(one, at=one.at and one.at.replace(checked, str(file)))
        for one in (*catalog.warnings, *snapshot.manifest.notices)
    )
    return Imported(
        name,
        file,
        record,
        catalog.ontology,
        tuple(warnings),
        (*job.notes, *notes, *dropped),
        counts,
    )


def _default_name(importer: Importer) -> str:
    name = name_from(importer.title) or importer.kind
    return f"{name}-{importer.kind}" if name == DEMO != importer.kind else name


def _earlier(folder: Path) -> ImportVersion | None:
    try:
        return current_edition(folder)
    except TooNewError:
        raise
    except EngineError:
        return None  # importing again is how a damaged graph is mended


def _drafted_text(earlier: ImportVersion | None, importer: Importer) -> str | None:
    """The graph file that an import of this kind wrote last, unless it was given that file."""
    if earlier is None or earlier.record.kind != importer.kind:
        return None
    if earlier.record.source.lower().endswith((".yaml", ".yml")):
        return None
    with suppress(OSError, UnicodeError, GraphFileError):
        read_graph_file(earlier.folder / IMPORTED)
        return (earlier.folder / IMPORTED).read_text(encoding="utf-8")
    return None  # importing again is how a damaged graph is mended


def _refuse_to_displace(earlier: ImportVersion | None, importer: Importer, target: Target) -> None:
    """Two folders called `data` must not take turns at one name that nobody chose."""
    if (
        earlier is None
        or target.name
        or target.replace
        or importer.kind == earlier.record.kind == DEMO
    ):
        return
    if (earlier.record.kind, earlier.record.source) != (importer.kind, _text(importer.source)):
        raise GkgError.of(
            Code.ALREADY_EXISTS,
            f'The graph "{earlier.folder.parent.name}" was imported from {earlier.record.source}. '
            "Choose another name with --name, or overwrite it with --replace.",
        )


def _checked(snapshot: Snapshot, edited: Path | None) -> tuple[GraphFile, Catalog]:
    try:
        graph_file = without_sources(read_graph_file(edited or snapshot.folder / IMPORTED))
        return graph_file, load_catalog(
            graph_file,
            snapshot.engine,
            database=snapshot.mount(),
            snapshot=True,
            facts=snapshot.manifest.facts,
            stored=snapshot.manifest.tables,
        )
    except GraphFileError as error:
        raise (unfit(error, edited) if edited else error) from None


def _dropped(
    snapshot: Snapshot, graph_file: GraphFile, target: Target, kept: bool
) -> tuple[str, ...]:
    """Raises if `graph_file` would show what was hidden. If that is allowed, notes that say so."""
    file = snapshot.folder.parent / GRAPH_FILE
    if kept:
        dropped = dropped_by_keeping(read_edited(file), snapshot.folder / IMPORTED)
    else:
        dropped = dropped_by_replacing(file, read_graph_file(snapshot.folder / IMPORTED))
    if not dropped:
        return ()
    if not target.drop_security:
        raise refusal(dropped, file, kept=kept, reset_file=target.reset_file)
    note = f"Dropped {listed(dropped)}."
    if graph_file.security:
        return (note,)
    return (
        f"{note} The graph needs no token. A server that has served it secured refuses every call "
        "until `security` is back or the server is restarted.",
    )


def _record(importer: Importer, snapshot: Snapshot, upload: Upload | None) -> Record:
    def rows(table: str) -> int:
        counting = Statement(f"SELECT count() FROM {snapshot.mount()}.{quote(table)}")
        return int(snapshot.engine.select(counting)[0][0])

    return Record(
        kind=importer.kind,
        source=_text(importer.source),
        imported_at=datetime.now(UTC).replace(microsecond=0),
        rows={table.name: rows(table.name) for table in snapshot.manifest.tables},
        database=upload.database if upload else None,
        options=dict(importer.options),
        commit=importer.commit,
    )


def _counts(
    catalog: Catalog, snapshot: Snapshot, record: Record, unread: Mapping[str, Mapping[str, int]]
) -> GraphCounts:
    facts = dict(snapshot.manifest.facts)
    inspector = Inspector(snapshot.engine, snapshot.mount(), snapshot=True, facts=facts)
    counts = count_graph(catalog, inspector, record.rows)
    for table, reasons in unread.items():
        counts.left_out.update({(table, why): rows for why, rows in reasons.items() if rows})
    return counts


def _as_json(record: Record) -> bytes:
    """A path among the options need not be UTF-8, which pydantic would not write."""
    fields = record.model_dump(mode="json", exclude={"options"}) | {"options": record.options}
    return json.dumps(fields, indent=2).encode()


def _move_to_server(snapshot: Snapshot, upload: Upload, progress: Callable[[str], None]) -> None:
    upload.send(snapshot, progress)
    snapshot.unmount()
    shutil.rmtree(snapshot.folder / "tables")
    snapshot.manifest = snapshot.manifest.model_copy(
        update={"tables": (), "sizes": {}, "facts": {}}
    )


def _text(source: str) -> str:
    """A path need not be UTF-8."""
    return source.encode(errors="backslashreplace").decode()
