"""The demo as a named graph."""

from gkg_mcp.importers.demo import DEMO_DESCRIPTION, demo_tables
from gkg_mcp.importers.named.importer_interface import Importer, Job
from gkg_mcp.importers.sdlc.write_snapshot import store_rows
from gkg_mcp.locations import DEMO


def demo_importer(scale: float) -> Importer:
    def write(job: Job) -> str:
        demo_tables(job.draft.engine, job.draft.scratch, scale, job.progress)
        return store_rows(job.draft.scratch, DEMO_DESCRIPTION, job)

    return Importer(DEMO, f"scale {scale:g}", DEMO, write)
