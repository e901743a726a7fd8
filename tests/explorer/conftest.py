import pytest

from tests.explorer.club import write_club
from tests.stand_ins.authorizer import authorizer_service


@pytest.fixture(scope="package")
def authorizer():
    with authorizer_service() as service:
        yield service


@pytest.fixture(scope="package")
def club(tmp_path_factory, authorizer):
    return write_club(tmp_path_factory.mktemp("club"), authorizer.url)
