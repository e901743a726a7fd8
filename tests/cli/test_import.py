import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from gkg_mcp.cli.importing import SUBCOMMANDS
from tests.importers.git.histories import BEN, History

DOCS = Path(__file__).parents[2] / "docs"
OWNERS = '{"nodes": [{"id": "o", "entity": "Owner", "columns": "*"}]}'


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.setenv("GKG_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "Pet Shop").mkdir()
    (folder / "owners.csv").write_text("id,name,share\n11,Ada,1.50\n12,Ben,2.25\n")
    (folder / "pets.csv").write_text("id,name,owner_id\n1,Rex,11\n2,Tom,12\n3,Kit,12\n")
    return folder


def first_answer(run, *arguments):
    status, out, err = run("import", *arguments)
    assert status == 0, err
    return run(*shlex.split(re.search(r"gkg-mcp (query .*)", out)[1])).out


def test_files_are_imported_listed_asked_when_gone_and_removed(run, shop):
    answer = first_answer(run, "files", shop.name)
    assert answer == "@rows(2): owner|pets\nBen|2\nAda|1\n"
    shutil.rmtree(shop)
    assert "12 name=Ben" in run("query", "--graph", "pet-shop", OWNERS).out
    assert f"pet-shop: 5 rows, from files ({shop})" in run("graphs").out
    assert 'Did you mean "pet-shop"' in run("graphs", "remove", "petshop").err
    assert run("graphs", "remove", "pet-shop").status == 0
    assert run("graphs").out == "demo: built in\n"


def test_the_first_query_of_a_repository_ranks_its_authors(run, shop, tmp_path):
    history = History()
    history.commit("one", {"a": b"1", "b": b"1"})
    history.commit("two", {"a": b"2"}, author=BEN)
    history.commit("three", {"a": b"3"}, author=BEN)
    answer = first_answer(run, "git", history.write(tmp_path / "code"))
    assert re.findall(r"^(\w+)\|(\d)", answer.lower(), re.M) == [("ben", "2"), ("ada", "1")]


def test_a_shell_reads_the_first_question_as_it_is_whatever_the_names_hold(run, shop):
    file = Path(re.search(r"you can edit: (.*)", run("import", "files", shop).out)[1])
    label = json.dumps('it\'s $(echo a) `b` \\ !c; "d"')
    file.write_text(re.sub(r"\bOwner\b", lambda _: label, file.read_text()))
    query = re.search(r"query --graph pet-shop (.*)", run("import", "files", shop).out)[1]
    read = subprocess.run(["sh", "-c", f"printf %s {query}"], capture_output=True, check=True)
    assert run("query", "--graph", "pet-shop", read.stdout.decode()).out.endswith("Ben|2\nAda|1\n")


def test_an_import_ends_with_the_command_that_gives_its_graph_to_an_agent(run, shop):
    last = run("import", "files", shop).out.splitlines()[-1]
    [servers] = json.loads(run(*shlex.split(last)[1:], "--print").out).values()
    assert servers["gkg"]["args"] == ["serve", "--graph", "pet-shop"]


def test_a_new_import_reads_the_files_as_the_edited_graph_file_says(run, shop):
    file = Path(re.search(r"you can edit: (.*)", run("import", "files", shop).out)[1])
    typed = "label: Owner\n      property_types: {share: string}"
    file.write_text(file.read_text().replace("label: Owner", typed))
    (shop / "owners.csv").write_text("id,name,share\n11,Ada,1.50\n12,Cy,2.250\n")
    assert "was kept" in run("import", "files", shop).out
    assert '12 name=Cy share="2.250"' in run("query", "--graph", "pet-shop", OWNERS).out


def test_an_ambiguous_date_names_the_flag_that_decides_it(run, shop):
    (shop / "owners.csv").write_text("id,since\n11,03/04/2025\n12,05/06/2025\n")
    assert "--date-order" in run("import", "files", shop).err
    run("import", "files", shop, "--date-order", "day_first")
    assert "11 since=2025-04-03" in run("query", "--graph", "pet-shop", OWNERS).out


def test_the_flags_that_messages_name_work_when_pasted(run, shop):
    (shop / "owners.csv").write_text("id,age\n11,40\n12,not told\n13,4,0\n14,NA\n15,7\n")
    flags = re.findall(r"import with (--skip\S+),", run("import", "files", shop).err)
    err = run("import", "files", shop, *flags).err
    assert "Left out 1 row that does not fit the header: line 4." in err
    flags += shlex.split(re.search(r"import with ('--null.*'),", err)[1])
    err = run("import", "files", shop, *flags).err
    oldest = ("query", "--graph", "pet-shop", "MATCH (o:Owner) RETURN max(o.age)")
    assert run(*oldest).out.endswith("\n40\n")
    run("import", "files", shop, *flags, *re.findall(r"import with (--no-\S+),", err))
    assert run(*oldest).out.endswith("\nNA\n")


def test_untidy_keys_give_the_same_answer_on_a_server(run, shop, stand_in, monkeypatch):
    (shop / "owners.csv").write_text("id,name\n11,Ada\n12,Ben\n12,Ben\n")
    (shop / "pets.csv").write_text("id,owner\n1,11\n2,12\n3,12\n4,unknown\n")
    (shop / "graph.yaml").write_text(
        "graph_schema:\n"
        "  nodes: [{label: Owner, source: owners.csv, node_id: id},\n"
        "          {label: Pet, source: pets.csv, node_id: id}]\n"
        "  edges: [{type: OWNS, table: pets, from_node: Owner, to_node: Pet,\n"
        "           from_id: owner, to_id: id}]\n"
    )
    for name, value in stand_in.environment(stand_in.writer).items():
        monkeypatch.setenv(name, value)
    answer = first_answer(run, "files", shop / "graph.yaml", "--to-server")
    assert answer.endswith("\n12|2\n11|1\n")
    assert "nodes:2\n" in run("query", "--graph", "pet-shop", OWNERS).out


def test_an_imported_demo_stands_in_for_the_built_in_one(run, shop):
    assert "user|merge_requests|added_lines\nalice|" in first_answer(run, "demo", "--scale", "0.1")
    assert "from demo (scale 0.1)" in run("graphs").out
    assert not list(Path("home").glob("snapshots/*/current"))


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_every_flag_of_an_import_is_documented(run, name):
    text = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    flags = set(re.findall(r"^\W*?(--[\w-]+)", run("import", name, "--help").out, re.MULTILINE))
    assert "--name" in flags
    assert flags <= set(re.findall(r"--[\w-]+", text))
