import errno
import json
import os

import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.hosts.config_file import read_config

ENTRY = {"command": "new"}


@pytest.fixture
def path(user):
    return user / "mcp.json"


def save(path, entry=ENTRY):
    return read_config(path, "servers").save("gkg", entry)


def test_all_else_in_the_file_stays(path):
    old = '{"id": 123456789012345678901234567890, "cost": 0.1, "cut": "é\\ud83d", "u": "a//b", '
    path.write_text(old + '"servers": {"other": {"url": "x"}}}', encoding="utf-8")
    save(path)
    assert list(json.loads(path.read_bytes().decode()).items()) == [
        ("id", 123456789012345678901234567890),
        ("cost", 0.1),
        ("cut", "é\ud83d"),
        ("u", "a//b"),
        ("servers", {"other": {"url": "x"}, "gkg": ENTRY}),
    ]


@pytest.mark.parametrize("number", ["1e999", "0.12345678901234567890123", "1.50"])
def test_a_number_stays_as_it_was_written(path, number):
    path.write_text(f'{{"a": {number}}}')
    save(path)
    assert path.read_text() == f'{{"a": {number}, "servers": {{"gkg": {{"command": "new"}}}}}}'


def test_the_style_of_the_file_stays(path):
    path.write_bytes(b'\xef\xbb\xbf{\r\n\t"a": 1\r\n}')
    save(path)
    assert path.read_bytes().startswith(
        b'\xef\xbb\xbf{\r\n\t"a": 1,\r\n\t"servers": {\r\n\t\t"gkg"'
    )


@pytest.mark.parametrize("text", ["", " \n", "{}", '{"servers": null}'])
def test_a_file_with_nothing_in_it_takes_the_entry(path, text):
    path.write_text(text)
    save(path)
    assert json.loads(path.read_text()) == {"servers": {"gkg": ENTRY}}


def test_a_new_file_is_private_and_has_no_backup(user):
    path = user / "new" / "mcp.json"
    assert save(path) is None
    assert path.stat().st_mode & 0o777 == 0o600
    assert list(path.parent.iterdir()) == [path]


def test_a_link_and_the_mode_stay_and_no_backup_is_overwritten(path, tmp_path):
    real = tmp_path / "dotfiles.json"
    real.write_text('{"a": 1}')
    real.chmod(0o640)
    path.symlink_to(real)
    first, second = save(path), save(path, {"command": "newer"})
    assert path.is_symlink()
    assert real.stat().st_mode & 0o777 == 0o640
    assert "newer" in real.read_text()
    assert (first.parent, first.read_text()) == (path.parent, '{"a": 1}')
    assert first.stat().st_mode & 0o777 == 0o600
    assert json.loads(second.read_text())["servers"] == {"gkg": ENTRY}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'{\n// mine\n"a": 1}', ":2: It has comments"),
        (b'{"a": 1} /* mine */', "It has comments"),
        (b'{"a": 1,}', "not plain JSON"),
        (b'{"a": {"b": 1, "b": 2}}', '"b" twice'),
        pytest.param(b'{"a": %s}' % (b"9" * 5000), "too long", id="long"),
        pytest.param(b"[" * 100_000, "too deep", id="deep"),
        (b'{"a": NaN}', "NaN"),
        (b"[]", "not a JSON object"),
        (b'{"servers": []}', '"servers" is not an object'),
        ('{"a": 1}'.encode("utf-16"), "not UTF-8"),
    ],
)
def test_a_file_whose_meaning_is_in_doubt_is_left_alone(path, data, cause):
    path.write_bytes(data)
    with pytest.raises(GkgError, match=cause):
        save(path)
    assert path.read_bytes() == data
    assert list(path.parent.iterdir()) == [path]


def test_a_read_only_file_is_left_alone(path):
    path.write_text("{}")
    path.chmod(0o444)
    with pytest.raises(GkgError, match="read-only"):
        save(path)
    assert path.read_text() == "{}"


def test_a_folder_is_not_taken_for_the_file(path):
    path.mkdir()
    with pytest.raises(GkgError, match="not a file"):
        save(path)


def test_a_full_disk_leaves_the_file_whole_and_no_draft(path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path.write_text("{}")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(GkgError, match="No space left"):
        save(path)
    assert path.read_text() == "{}"
    assert list(path.parent.iterdir()) == [path]
