"""A URL's password is taken out of it, however it is written."""

import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.importers.database.address import read_address


@pytest.mark.parametrize(
    ("url", "location", "password"),
    [
        ("postgres://ada@db/shop", "postgresql://ada@db/shop", None),
        ("postgresql:///shop", "postgresql:///shop", None),
        ("postgresql://db:5432/shop?user=a@b", "postgresql://db:5432/shop?user=a@b", None),
        ("postgresql://ada@[::1]:5432/shop", "postgresql://ada@[::1]:5432/shop", None),
        ("postgresql://ada@db:5432/shop", "postgresql://ada@db:5432/shop", None),
        ("postgresql://ada:p%40ss@db/shop", "postgresql://ada@db/shop", "p@ss"),
        ("postgresql://ada:1234@db:5/shop", "postgresql://ada@db:5/shop", "1234"),
        ("postgresql://ada:a@b/c?d#e@db/shop?x=y@z", "postgresql://ada@db/shop?x=y@z", "a@b/c?d#e"),
        ("postgresql://ada:a?b=c@db/shop", "postgresql://ada@db/shop", "a?b=c"),
        ("postgresql://ada:a@b?c=d@db/shop", "postgresql://ada@db/shop", "a@b?c=d"),
        ("postgresql://ada@corp:pw@db/shop", "postgresql://ada@corp@db/shop", "pw"),
        ("postgresql://:pw@db/shop", "postgresql://db/shop", "pw"),
        ("postgresql://db/shop?PassWord=p%26w&port=5", "postgresql://db/shop?port=5", "p&w"),
        ("jdbc:mariadb://db/shop?user=ada&password=pw", "mysql://db/shop?user=ada", "pw"),
        ("mysql+pymysql://ada:pw@db/shop", "mysql://ada@db/shop", "pw"),
    ],
)
def test_the_location_has_no_password(url, location, password):
    address = read_address(url)
    assert (address.location, address.secrets.get("password")) == (location, password)
    assert address.title == "shop"


@pytest.mark.parametrize(
    "written", ["oracle://ada:hunter2@db/x", "ada:hunter2@db/x", "host=db password=hunter2", "\0"]
)
def test_what_is_not_understood_is_not_repeated(written):
    with pytest.raises(GkgError, match="Give postgresql://") as caught:
        read_address(written)
    assert "hunter2" not in str(caught.value)
