from collections import Counter
from pathlib import Path

import pytest

from gkg_mcp.errors import GkgError
from gkg_mcp.importers.git.importer import add_repository, git_importer
from gkg_mcp.importers.git.repository import open_repository
from tests.importers.filling import rows_of
from tests.importers.git.histories import ADA, BEN, History, git, lines

ROOT = Path(__file__).parents[3]
A, B = lines("alpha"), lines("something else")
MAILMAP = b"Ada <ada@example.com> <ada@laptop>\n"


def read(folder):
    return rows_of(add_repository, open_repository(folder), folder)


def stories(rows):
    """Each file, with `!` if it is deleted, and the titles of the commits that changed it."""
    titles = {commit["id"]: commit["title"] for commit in rows["commits"]}
    return sorted(
        (
            file["path"] + "!" * file["deleted"],
            *sorted(
                titles[c["commit_id"]] for c in rows["commit_changes"] if c["file_id"] == file["id"]
            ),
        )
        for file in rows["files"]
    )


def linear(*changes):
    history = History()
    for number, files in enumerate(changes, 1):
        history.commit(str(number), files)
    return history


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        pytest.param(
            [{"a": A}, {"a": None, "b": A}, {"b": None, "x/c": A + b"+\n"}, {"x/c": A}],
            [("x/c", "1", "2", "3", "4")],
            id="a chain of renames",
        ),
        pytest.param(
            [{"a": A}, {"a": None, "b": A}, {"a": B}, {"a": B * 2}, {"b": A * 2}],
            [("a", "3", "4"), ("b", "1", "2", "5")],
            id="a name used again",
        ),
        pytest.param(
            [{"a": A, "b": B}, {"b": None}, {"a": None, "b": A}, {"b": A * 2}],
            [("b", "1", "3", "4"), ("b!", "1", "2")],
            id="a rename to a deleted file's name",
        ),
        pytest.param(
            [{"a": A}, {"a": None, "b": A}, {"b": None, "a": A}],
            [("a", "1", "2", "3")],
            id="there and back",
        ),
        pytest.param([{"a": A}, {"a": None}, {"a": A}], [("a", "1", "2", "3")], id="restored"),
    ],
)
def test_a_file_keeps_its_own_changes(tmp_path, changes, expected):
    assert stories(read(linear(*changes).write(tmp_path / "r"))) == expected


@pytest.mark.parametrize("when", [b"1700000001 +0000", b"1700000009 +0000"], ids=["early", "late"])
def test_a_branch_that_knows_only_the_old_name_changes_the_renamed_file(tmp_path, when):
    history = History()
    root = history.commit("add", {"a": A})
    side = history.commit("side", {"a": A + b"+\n"}, when=when)
    history.commit("move", {"a": None, "b": A}, parents=[root])
    reuse = history.commit("reuse", {"a": B})
    history.commit("merge", {"b": A + b"+\n", "only-in-merge": b"x"}, parents=[reuse, side])
    history.commit("after", {"a": B * 2})
    assert stories(read(history.write(tmp_path / "r"))) == [
        ("a", "after", "reuse"),
        ("b", "add", "move", "side"),
        ("only-in-merge",),
    ]


def test_every_path_of_the_last_commit_is_a_file_when_branches_moved_one_apart(tmp_path):
    history = History()
    root = history.commit("add", {"a": A})
    left = history.commit("left", {"a": None, "b": A})
    right = history.commit("right", {"a": None, "c": A}, parents=[root])
    history.commit("merge", {"b": A}, parents=[right, left])
    files = read(history.write(tmp_path / "r"))["files"]
    assert sorted((file["path"], file["deleted"]) for file in files) == [("b", False), ("c", False)]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    history = History()
    odd = dict.fromkeys(['tab\t"line"\n', ":100644 x", "caf\udce9", "café", "d/e/-f.PY"], b"1\n")
    first = history.commit("", odd | {".mailmap": MAILMAP, "logo.png": b"\0\1", "old/x": A})
    other = history.commit("\n:1 2 R\n\n1\t2\tx \udcff", {"b": B}, parents=[], author=BEN)
    history.commit("merge", {"b": B}, parents=[first, other], author=b"ada <ada@laptop>")
    history.commit("nothing é", {}, when=b"1700006400 +0930")
    history.commit("move", {"old/x": None, "y": A + b"+\n", "b": B[:-18]}, when=b"9999999999 -0800")
    folder = history.write(tmp_path_factory.mktemp("git") / "awkward")
    (folder / ".mailmap").write_bytes(MAILMAP)
    return folder


def test_odd_paths_and_messages_stay_what_they_are(awkward):
    rows = read(awkward)
    files = {file["path"]: file for file in rows["files"]}
    assert {'tab\t"line"\n', ":100644 x", "caf\\xe9", "café"} <= files.keys()
    assert files["d/e/-f.PY"]["language"] == "python"
    assert {folder["path"] for folder in rows["directories"]} == {"d", "d/e"}
    assert {"", "\n:1 2 R\n\n1\t2\tx \\xff", "nothing é"} <= {c["message"] for c in rows["commits"]}
    [binary] = [c for c in rows["commit_changes"] if c["file_id"] == files["logo.png"]["id"]]
    assert (binary["added_lines"], binary["removed_lines"]) == (None, None)


def test_times_are_instants_and_one_that_does_not_fit_is_null(awkward):
    times = {commit["title"]: commit["authored_date"] for commit in read(awkward)["commits"]}
    assert (times["nothing é"], times["move"]) == (1_700_006_400, None)


@pytest.fixture(params=["awkward", "this project"])
def repository(request, awkward):
    if request.param == "awkward":
        return awkward
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the project has no .git")
    return ROOT


def test_the_rows_agree_with_git_log_and_shortlog(repository):
    opened = open_repository(repository)
    rows, head = rows_of(add_repository, opened, repository), opened.head
    shas = {commit["id"]: commit["sha"] for commit in rows["commits"]}
    users = {user["id"]: f"{user['name']} <{user['email']}>" for user in rows["users"]}

    def said(*arguments):
        return git(repository, *arguments, head).decode().splitlines()

    shortlog = [line.split("\t") for line in said("shortlog", "-sne")]
    assert Counter(users[commit["author_id"]] for commit in rows["commits"]) == {
        author: int(count) for count, author in shortlog
    }
    log = [line.split() for line in said("log", "--format=%H %P")]
    assert sorted(shas.values()) == sorted(sha for sha, *_ in log)
    assert sorted((shas[e["commit_id"]], shas[e["parent_id"]]) for e in rows["commit_parents"]) == (
        sorted((sha, parent) for sha, *parents in log for parent in parents)
    )
    counts = Counter()
    for line in filter(None, said("log", "--format=%H", "--numstat")):
        if "\t" not in line:
            sha = line
        else:
            counts[sha, *(None if n == "-" else int(n) for n in line.split("\t")[:2])] += 1
    assert counts == Counter(
        (shas[c["commit_id"]], c["added_lines"], c["removed_lines"]) for c in rows["commit_changes"]
    )
    tree = git(repository, "ls-tree", "-rz", "--name-only", head).decode(errors="backslashreplace")
    assert sorted(f["path"] for f in rows["files"] if not f["deleted"]) == sorted(
        tree.split("\0")[:-1]
    )


def test_the_users_configuration_changes_nothing(awkward, tmp_path, monkeypatch):
    expected = read(awkward)
    (tmp_path / "mailmap").write_bytes(b"Zed <zed@example.com> " + BEN + b"\n")
    (tmp_path / "attributes").write_text("* binary\n")
    (tmp_path / ".gitconfig").write_text(f"""
        [log]
        showRoot = false
        showSignature = true
        mailmap = false
        [diff]
        renames = false
        orderFile = {tmp_path}/missing
        [core]
        attributesFile = {tmp_path}/attributes
        bigFileThreshold = 1
        [color]
        ui = always
        [i18n]
        logOutputEncoding = ISO-8859-1
        [mailmap]
        file = {tmp_path}/mailmap
    """)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / ".gitconfig"))
    monkeypatch.setenv("GIT_DIR", str(tmp_path))
    assert read(awkward) == expected


def test_a_bare_clone_and_an_inner_folder_give_the_same_rows(awkward, tmp_path):
    git(tmp_path, "clone", "-q", "--bare", awkward, "awkward.git")
    (awkward / "d").mkdir(exist_ok=True)
    assert read(tmp_path / "awkward.git") == read(awkward / "d") == read(awkward)
    assert [user["name"].encode() for user in read(awkward)["users"]] == [ADA[:3], BEN[:3]]


def test_keys_outlive_new_commits_and_renames(tmp_path):
    before = read(linear({"d/a": A}).write(tmp_path / "before"))
    after = read(linear({"d/a": A}, {"d/a": None, "d/b": A}).write(tmp_path / "after"))
    for table in "users", "commits", "directories", "files":
        assert 0 < before[table][0]["id"] == after[table][0]["id"] < 2**63


def test_a_shallow_clone_is_imported_with_a_warning(awkward, tmp_path):
    git(tmp_path, "clone", "-q", "--depth=2", awkward.as_uri(), "shallow")
    warnings = []
    git_importer(tmp_path / "shallow", warnings.append)
    rows = read(tmp_path / "shallow")
    assert (len(rows["commits"]), len(rows["commit_parents"])) == (2, 1)
    assert "git fetch --unshallow" in warnings[0]


def test_a_partial_clone_is_refused_rather_than_filled_commit_by_commit(awkward, tmp_path):
    server = "git -c uploadpack.allowFilter=true upload-pack"
    git(
        tmp_path, "clone", "-q", "--bare", "--filter=blob:none", "-u", server, awkward.as_uri(), "p"
    )
    with pytest.raises(GkgError, match="without --filter"):
        read(tmp_path / "p")


def test_what_cannot_be_read_is_refused_with_its_cause(tmp_path, monkeypatch):
    def refusal(folder):
        with pytest.raises(GkgError) as raised:
            read(folder)
        return str(raised.value)

    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    assert "not a git repository" in refusal(tmp_path)
    assert "no such folder" in refusal(tmp_path / "missing")
    assert "secret" not in refusal(Path("https://me:secret@example.invalid/r.git"))
    assert "no commits yet" in refusal(History().write(tmp_path / "empty"))
    damaged = linear({"a": A}, {"a": B}).write(tmp_path / "damaged")
    blob = git(damaged, "rev-parse", "HEAD:a").decode().strip()
    (damaged / ".git/objects" / blob[:2] / blob[2:]).unlink()
    assert "git could not read it" in refusal(damaged)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "Install it" in refusal(damaged)
