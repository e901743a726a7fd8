import io
import sys
from typing import NamedTuple

import pytest

from gkg_mcp.cli import main
from tests.server.towns import write_towns


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session")
def towns(tmp_path_factory):
    return write_towns(tmp_path_factory.mktemp("towns"))


@pytest.fixture
def run(capfd, monkeypatch):
    """`gkg-mcp`, in this process."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as exit:
            main(list(map(str, arguments)))
        return Run(exit.value.code, *capfd.readouterr())

    return run
