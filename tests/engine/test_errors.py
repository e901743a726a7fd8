import pytest

from gkg_mcp.engine.deadline import Deadline
from gkg_mcp.engine.errors import query_failure


@pytest.mark.parametrize("deadline", [None, Deadline(1)])
def test_a_timeout_names_its_setting(deadline):
    assert "GKG_TIMEOUT" in str(query_failure("Too slow. (TIMEOUT_EXCEEDED)", deadline))
