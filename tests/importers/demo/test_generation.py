import json
import tracemalloc
from hashlib import sha256

import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.importers.demo import DEMO_VERSION, demo_tables

# A stored demo is built again only when its version changes.
DIGESTS = {1: "d218690a44468544", 2: "aadb5e5f680ceac0", 3: "1b544fc8c18a2f6e"}


def generate(folder, scale, **options):
    demo_tables(None, folder, scale, **options)
    return {path.stem: path.read_bytes() for path in sorted(folder.iterdir())}


def test_the_rows_are_the_same_everywhere_until_the_version_changes(tmp_path):
    digest = sha256(b"".join(generate(tmp_path, 1).values())).hexdigest()[:16]
    assert digest == DIGESTS[DEMO_VERSION], "Raise DEMO_VERSION, and add its digest."


def test_a_larger_scale_adds_people_and_projects_with_names_of_their_own(tmp_path):
    said = []
    files = generate(tmp_path, 2, progress=said.append)
    users, projects = (
        [json.loads(line) for line in files[table].splitlines()] for table in ("users", "projects")
    )
    assert len({user[0] for user in users}) == len({user[1] for user in users}) == 500
    assert len({project[0] for project in projects}) == len({it[3] for it in projects}) == 200
    assert said == ["Generating the demo: 0%", "Generating the demo: 50%"]


def test_memory_does_not_grow_with_the_scale(tmp_path):
    def peak(scale):
        tracemalloc.start()
        try:
            demo_tables(None, tmp_path, scale)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    demo_tables(None, tmp_path, 0.1)  # imports are not to be counted
    assert peak(0.6) < 2 * peak(0.1)


@pytest.mark.parametrize("scale", [0, -1, 1001, float("nan")])
def test_a_scale_out_of_range_is_refused(tmp_path, scale):
    with pytest.raises(GkgError, match=r"from 0\.1 to 1000"):
        demo_tables(None, tmp_path, scale)


def test_a_folder_that_cannot_be_written_gives_the_cause(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(GkgError, match="could not be written: Not a directory"):
        demo_tables(None, tmp_path / "file/rows")
