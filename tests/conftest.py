import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.clickhouse_fixtures import clickhouse, clickhouse_server, own_clickhouse, stand_in  # noqa: F401

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.data_too_large],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and reference documents that lies beside the checkout."""
    if not SHARED.is_dir():
        if os.environ.get("CI"):
            pytest.fail("CI needs the folder ../shared")
        pytest.skip("the folder ../shared is missing")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """One data folder for the whole run, so that a snapshot is built once and nothing is left."""
    folder = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("GKG_", "CLICKHOUSE_"))]:
            patch.delenv(name)
        patch.setenv("GKG_HOME", str(folder))
        yield folder
