"""Importing again keeps the names that saved queries use."""

import pytest

from gkg_mcp import Settings, open_graph
from gkg_mcp.importers.files.importer import files_importer
from gkg_mcp.importers.named.run_import import Target, run_import

TEAMS = "id,name,city\n11,Owls,Oslo\n12,Bees,Lima\n"
PLAYERS = "id,name,team_id\n1,Ada,11\n2,Bo,11\n3,Cy,12\n"


class League:
    def __init__(self, folder):
        self.folder, self.settings = folder / "league", Settings(home=folder / "home")
        self.folder.mkdir()

    def imported(self, reset_file=False, **files):
        for name, text in files.items():
            path = self.folder / f"{name}.csv"
            path.write_text(text) if text else path.unlink()
        importer = files_importer([str(self.folder)], {})
        return run_import(importer, Target(reset_file=reset_file), self.settings, lambda _: None)

    def rows(self, query):
        with open_graph("league", settings=self.settings) as graph:
            return [tuple(row.values()) for row in graph.query(query).response.rows]


@pytest.fixture
def league(tmp_path):
    """As an earlier version of discovery might have named it."""
    league = League(tmp_path)
    file = league.imported(teams=TEAMS, players=PLAYERS).file
    for path in file, *file.parent.glob("*/imported.yaml"):
        text = path.read_text().replace("Team", "Squad").replace("HAS_TEAM", "PLAYS_FOR")
        path.write_text(text.replace("city: city", "town: city"))
    return league


def test_names_stay_until_the_file_is_reset_and_the_summary_says_what_that_would_change(league):
    saved = "MATCH (p:Player)-[:PLAYS_FOR]->(s:Squad) RETURN s.town, count(p) ORDER BY s.town"
    for _ in range(2):
        [note] = league.imported(players=PLAYERS + "4,Di,12\n").notes
        assert league.rows(saved) == [("Lima", 2), ("Oslo", 2)]
    for change in "call Squad Team", "call Squad.town city", "HAS_TEAM", "--reset-file":
        assert change in note
    assert league.imported(reset_file=True).notes == ()
    assert league.rows("MATCH (:Player)-[:HAS_TEAM]->(:Team) RETURN count(*)") == [(4,)]
    assert league.imported().notes == ()


def test_new_columns_and_tables_join_the_earlier_names(league):
    league.imported(
        teams="id,name,city,founded,coach_id\n11,Owls,Oslo,1901,71\n12,Bees,Lima,1950,72\n",
        coaches="id,name\n71,Eve\n72,Fay\n",
        trophies="id,title,team_id\n1,Cup,12\n2,Shield,12\n",
    )
    query = "MATCH (t:Trophy)-->(s:Squad)-->(c:Coach) RETURN s.town, s.founded, c.name, count(t)"
    assert league.rows(query) == [("Lima", 1950, "Fay", 2)]


def test_a_column_or_table_that_vanished_is_named_and_the_rest_keeps_its_names(league):
    column, _ = league.imported(teams="id,name\n11,Owls\n12,Bees\n").notes
    assert "teams" in column
    assert "city" in column
    assert league.rows("MATCH ()-[:PLAYS_FOR]->(:Squad {name: 'Owls'}) RETURN count(*)") == [(2,)]
    table, _ = league.imported(players=None).notes
    assert "The table players is gone" in table
    assert league.rows("MATCH (n) RETURN labels(n)[0], count(*)") == [("Squad", 2)]
