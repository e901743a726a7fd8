import pytest

from tests.server.host import hosted
from tests.server.towns import write_towns


@pytest.fixture(scope="session")
def towns(tmp_path_factory):
    return write_towns(tmp_path_factory.mktemp("towns"))


@pytest.fixture(scope="session")
def host(towns):
    with hosted("--graph", towns) as host:
        yield host


@pytest.fixture(scope="session")
def host_of_two(towns, tmp_path_factory):
    """On the newest protocol, with a small budget and a prompt of its own."""
    folder = tmp_path_factory.mktemp("two")
    hamlets = write_towns(folder / "hamlets", "hamlets", size=3)
    (folder / "prompts/tools").mkdir(parents=True)
    (folder / "prompts/tools/get_schema.md").write_text("Look before you ask.\n")
    flags = "--graph", towns, "--graph", hamlets, "--prompts", folder / "prompts"
    with hosted(*flags, mode="auto", GKG_MAX_TOKENS=150) as host:
        yield host
