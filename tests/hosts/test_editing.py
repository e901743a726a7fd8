import re
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gkg_mcp.errors import GkgError
from gkg_mcp.hosts.config_file import Syntax, read_config

ENTRY = {"command": 'C:\\é "x"', "args": ["//", "#"], "env": {"A": "1", "B": "2"}}
CHANGED = {"command": "y", "args": [], "env": {"A": "1", "C": "3"}, "timeout": 5}
JSONC, TOML = Syntax.JSON_WITH_COMMENTS, Syntax.TOML


def added_changed_and_removed(path, text, syntax):
    path.write_bytes(text.encode())
    others = read_config(path, "servers", syntax).servers
    for entry in ENTRY, CHANGED:
        read_config(path, "servers", syntax).save("gkg", entry)
        assert read_config(path, "servers", syntax).servers == others | {"gkg": entry}
        assert "\r\n" not in text or not re.search(b"(?<!\r)\n", path.read_bytes())
    read_config(path, "servers", syntax).remove("gkg")
    return path.read_bytes().decode()


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        (JSONC, '// a\n{\n\t"u": "a//b,}", /* b */\n\t"servers": {}\n}\n'),
        (JSONC, '{\n  "servers": {\n    "x": {} // about x\n  },\n}'),
        (JSONC, '{\n  "servers": {\n    "x": [1,],\n    // "gkg": {}\n  }\n}'),
        (JSONC, '\ufeff{"servers": {\n  // none yet\n}}'),
        (JSONC, '{"a": {"servers": {"gkg": 1}}, "servers": {"x": 1}}'),
        (TOML, ""),
        (TOML, "# a\nmodel = 'o' # b\n\n[servers.x]\nargs = [\n  'a', # c\n]\n\n# d\n[z]\n"),
        (TOML, "[[a.b]]\nx = 1\n[servers]\n[[a.b]]\nt = '''\n[servers.gkg]\n'''\n"),
        (TOML, "servers.x.command = 'x'\n"),
    ],
)
def test_taking_the_entry_out_gives_back_every_byte(user, syntax, text, line_end):
    text = text.replace("\n", line_end)
    assert added_changed_and_removed(user / "config", text, syntax) == text


def test_servers_in_an_inline_table_can_be_changed(user):
    text = added_changed_and_removed(user / "config", "servers = { x = { a = 1 } } # mine", TOML)
    assert tomllib.loads(text) == {"servers": {"x": {"a": 1}}}
    assert text.endswith("# mine")


def test_comments_in_a_toml_entry_outlast_an_update_and_the_next_tables_outlast_it(user):
    path = user / "config"
    rest = "\n# about x\n[servers.x]\na = 1\n"
    path.write_text(f'[servers."gkg"]\ncommand = "a" # mine\n[servers.gkg.env]\nA = "1"\n{rest}')
    read_config(path, "servers", TOML).save("gkg", {"command": "b", "env": {"A": "1"}})
    assert 'command = "b" # mine\n' in path.read_text()
    read_config(path, "servers", TOML).remove("gkg")
    assert path.read_text() == rest


GAPS = st.lists(
    st.sampled_from(["", " ", "\n  ", ' // "c", }\n', "/* {c, */"]), min_size=12, max_size=12
)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    GAPS, st.permutations(['"gkg": {}', '"x": 1', '"y": "/*"']), st.integers(1, 3), st.booleans()
)
def test_no_json_comment_is_lost_wherever_it_stands(tmp_path_factory, gaps, members, count, comma):
    inner = ",".join(gaps.pop() + one + gaps.pop() for one in members[:count]) + "," * comma
    text = '{}{{"servers"{}:{}{{{}}}{}}}{}'.format(*gaps[:3], inner + gaps[3], *gaps[4:6])
    left = added_changed_and_removed(tmp_path_factory.mktemp("json") / "config", text, JSONC)
    comments = re.compile(r'// "c", \}\n|/\* \{c, \*/')
    assert comments.findall(left) == comments.findall(text)


@pytest.mark.parametrize(
    ("syntax", "text", "cause"),
    [(TOML, "a = 1\na = 2\n", "not TOML.*line 2"), (JSONC, "// a\n{} /* b", ":2: It is not")],
)
def test_a_broken_file_is_refused_with_its_line(user, syntax, text, cause):
    (user / "config").write_text(text)
    with pytest.raises(GkgError, match=cause):
        read_config(user / "config", "servers", syntax)
