"""No import shows what the graph hid, and whoever has served it secured never serves it open."""

import json

import anyio
import pytest

from gkg_mcp import open_graph
from gkg_mcp.assets import Prompts
from gkg_mcp.engine.protocol import Statement
from gkg_mcp.errors import GkgError
from gkg_mcp.explorer.graph_client import GraphClient
from gkg_mcp.importers.files.importer import files_importer
from gkg_mcp.importers.named import to_server
from gkg_mcp.importers.named.list_and_remove import remove_graph
from tests.cli.conftest import run  # noqa: F401
from tests.importers.named.pets import import_pets, pets
from tests.server.host import hosted
from tests.server.vault import ISSUER, LEDGERS, SECRET, titles, token, write_vault
from tests.server.web import on_http

SECURITY = f'security: {{jwt: {{issuer: "{ISSUER}", audience: gkg, secret_env: VAULT_SECRET}}}}\n'


@pytest.fixture(autouse=True)
def secret(monkeypatch):
    monkeypatch.setenv("VAULT_SECRET", SECRET)


@pytest.fixture
def source(tmp_path):
    return write_vault(tmp_path / "vault")


def import_vault(settings, path, **target):
    return import_pets(settings, files_importer([str(path)], {}), name="vault", **target)


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def secure_pets(file):
    edit(file, "label: Pet,", "label: Pet, access: {public: true},")
    file.write_text(file.read_text() + SECURITY)


def is_secured(settings, name):
    with open_graph(name, settings=settings) as graph:
        return graph.secured


@pytest.mark.parametrize("flags", [{}, {"replace": True}, {"name": "pets"}])
def test_reset_file_does_not_drop_security(settings, flags):
    secure_pets(file := import_pets(settings, pets("rex")).file)
    mine = file.read_text()
    with pytest.raises(GkgError, match=r"drop `security`, the `access` of Pet.*--drop-security"):
        import_pets(settings, pets("tom"), reset_file=True, **flags)
    assert file.read_text() == mine
    assert is_secured(settings, "pets")


def test_the_flag_drops_it_says_so_and_keeps_the_old_file(run, source, settings, monkeypatch):  # noqa: F811
    monkeypatch.setenv("GKG_HOME", str(settings.home))
    file = import_vault(settings, source).file
    mine = file.read_text()
    again = "import", "files", source.with_name("ledgers.csv"), "--name", "vault"
    for flags in (), ("--reset-file",), ("--replace",):
        refused = run(*again, *flags)
        assert refused.status != 0
        assert "`admin_only` on Ledger.pin" in refused.err
    assert "Dropped `security`" in run(*again, "--drop-security").out
    assert not is_secured(settings, "vault")
    assert file.with_name("graph.edited-1.yaml").read_text() == mine


def test_a_secured_file_that_does_not_fit_is_not_advised_to_be_reset(settings):
    secure_pets(import_pets(settings, pets("rex")).file)
    with pytest.raises(GkgError, match="Mend it") as raised:
        import_pets(settings, pets("tom"))
    assert "--reset-file" not in str(raised.value)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file: file.write_text("[" + file.read_text()),
        lambda file: file.write_text("[" + file.read_text(), encoding="utf-16"),
        lambda file: file.write_text(""),
        lambda file: file.unlink(),
        lambda file: (file.parent / "current").unlink(),
    ],
    ids=["broken", "broken in UTF-16", "emptied", "deleted", "damaged"],
)
def test_a_spoilt_graph_is_not_taken_for_an_open_one(settings, source, spoil):
    spoil(import_vault(settings, source).file)
    with pytest.raises(GkgError, match="--drop-security"):
        import_vault(settings, source.with_name("ledgers.csv"), reset_file=True)


@pytest.mark.parametrize(
    ("changes", "dropped"),
    [
        ({"path_column: path": "public: true"}, "the `access` of Ledger"),
        ({"path_column: path": "path_column: path, required_role: guest"}, "the `access` of"),
        ({"path_column: path": "public: true", "Ledger": "Book"}, "the `access` of Ledger"),
        ({"admin_only: true": "admin_only: false"}, "`admin_only` on Ledger.pin"),
        ({"pin: pin": "pin: pin, code: pin"}, None),
        ({"pin: pin": "code: pin", "pin: {admin_only: true}": ""}, "`admin_only` on Ledger.pin"),
        (
            {", pin: pin}": "}\n      auto_discover_columns: true", "pin: {admin_only: true}": ""},
            "`admin_only` on Ledger.pin",
        ),
        ({", pin: pin": "", "pin: {admin_only: true}": ""}, None),
        ({"Ledger": "Book", "pin: pin": "code: pin", "pin: {": "code: {"}, None),
        ({"path_column: path": "path_column: path, required_role: owner"}, None),
    ],
)
def test_a_changed_graph_file_is_imported_unless_it_hides_less(settings, source, changes, dropped):
    file = import_vault(settings, source).file
    for old, new in changes.items():
        edit(source, old, new)
    if dropped:
        with pytest.raises(GkgError, match=f"would drop {dropped}"):
            import_vault(settings, source)
    else:
        import_vault(settings, source)
        assert file.read_text() == source.read_text()


def test_an_edited_open_file_does_not_override_security_that_is_new(settings, source):
    edit(import_vault(settings, write_vault(source.parent, variable=None)).file, "owes", "has")
    with pytest.raises(GkgError, match=r"would drop `security`.*Copy that"):
        import_vault(settings, write_vault(source.parent))
    import_vault(settings, source, reset_file=True)
    assert is_secured(settings, "vault")


def test_what_the_owner_took_out_by_hand_stays_out(settings, source):
    edit(import_vault(settings, source).file, "admin_only: true", "admin_only: false")
    assert "was kept" in import_vault(settings, source).notes[0]


def test_a_refused_import_sends_nothing_to_the_server(stand_in, settings):
    writer = settings.model_copy(update={"clickhouse": stand_in.writer.clickhouse})
    secure_pets(import_pets(writer, pets("rex", "word"), to_server=True).file)
    with pytest.raises(GkgError, match="--drop-security"):
        import_pets(writer, pets("tom", "word"), to_server=True, replace=True, reset_file=True)
    [[word]] = stand_in.admin.select(Statement("SELECT DISTINCT word FROM pets"))
    assert word == "rex"


def test_security_added_during_an_upload_is_kept(stand_in, settings, monkeypatch):
    writer = settings.model_copy(update={"clickhouse": stand_in.writer.clickhouse})
    file, send = import_pets(writer, pets("rex", "word")).file, to_server.Upload.send
    monkeypatch.setattr(to_server.Upload, "send", lambda *a: (send(*a), secure_pets(file)))
    import_pets(writer, pets("tom", "word"), to_server=True)
    assert is_secured(writer, "pets")


def test_nothing_that_served_a_graph_secured_serves_it_open(settings, source):
    file, own = import_vault(settings, source).file, token("2/")
    secured = file.read_text()
    opened = write_vault(source.parent / "open", variable=None)
    variables = {"GKG_HOME": settings.home, "VAULT_SECRET": SECRET}
    bench = GraphClient(settings.model_copy(update={"graph": "vault"}), Prompts())

    def said(call, *arguments, **keywords):
        try:
            return str(call(*arguments, **keywords))
        except GkgError as error:
            return str(error)

    with (
        hosted("--graph", "vault", GKG_TOKEN=own, **variables) as host,
        on_http("--graph", "vault", **variables) as web,
        open_graph("vault", settings=settings) as graph,
    ):

        def seen():
            assert not titles(web.call("query_graph", query=LEDGERS).body)
            assert not titles(said(graph.query, LEDGERS))
            assert not titles(said(anyio.run, bench.answer, json.dumps(LEDGERS)))
            assert "owes" not in said(graph.schema)
            return [
                titles(str(host.call_tool("query_graph", LEDGERS))),
                titles(web.call("query_graph", own, query=LEDGERS).body),
                titles(said(graph.query, LEDGERS, token=own)),
            ]

        assert seen() == [["Gamma"]] * 3
        file.write_text(opened.read_text())
        assert seen() == [[]] * 3
        assert "has lost its `security`" in web.log
        file.write_text(secured)
        assert seen() == [["Gamma"]] * 3
        import_vault(settings, opened, drop_security=True)
        assert seen() == [[]] * 3
        remove_graph("vault", settings, print)
        assert seen() == [[]] * 3
        import_vault(settings, opened)
        assert seen() == [[]] * 3
        import_vault(settings, source)
        assert seen() == [["Gamma"]] * 3


def test_an_open_graph_with_a_property_called_security_outlasts_a_slip(settings):
    file = import_pets(settings, pets("rex")).file
    edit(file, "name: rex", "security: rex")
    text = file.read_text()
    bench = GraphClient(settings.model_copy(update={"graph": "pets"}), Prompts())
    assert bench.open()
    file.write_text("[" + text)
    with pytest.raises(GkgError):
        anyio.run(bench.ontology)
    file.write_text(text)
    assert "security" in anyio.run(bench.ontology).entities["Pet"].properties
