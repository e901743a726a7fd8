"""`import database`, against real servers and files."""

import re
import socket
import sqlite3
import threading
from contextlib import closing

import pytest
import yaml

from gkg_mcp.cli.importing import database as command
from gkg_mcp.importers.database import importer
from tests.database_servers import PASSWORD

SHOP = """
CREATE TABLE customers (cust_no int PRIMARY KEY, name varchar(20), ssn varchar(11));
CREATE TABLE orders (id int PRIMARY KEY, buyer int, total decimal(8,2),
                     FOREIGN KEY (buyer) REFERENCES customers (cust_no));
CREATE TABLE audit_log (what varchar(20), order_id int);
CREATE VIEW big_orders AS SELECT id, total FROM orders WHERE total > 10;
INSERT INTO customers VALUES (1, 'Ada', '078-05-1120'), (2, 'Bo', NULL);
INSERT INTO orders VALUES (101, 1, 5.50), (102, 1, 20), (103, 2, 1.25);
INSERT INTO audit_log VALUES ('paid', 101), ('paid', 101), ('sent', 103)
"""
SPENT = "MATCH (o:Order)-->(c:Customer) RETURN c.name, toFloat(sum(o.total)) ORDER BY c.name"
CHINOOK_REFERENCES = {
    ("Album", "ArtistId", "Artist"),
    ("Customer", "SupportRepId", "Employee"),
    ("Employee", "ReportsTo", "Employee"),
    ("Invoice", "CustomerId", "Customer"),
    ("InvoiceLine", "InvoiceId", "Invoice"),
    ("InvoiceLine", "TrackId", "Track"),
    ("PlaylistTrack", "PlaylistId", "Playlist"),
    ("PlaylistTrack", "TrackId", "Track"),
    ("Track", "AlbumId", "Album"),
    ("Track", "GenreId", "Genre"),
    ("Track", "MediaTypeId", "MediaType"),
}
# In the order of the data set's `answers.yaml`.
CHINOOK_QUESTIONS = [
    "MATCH (i:Invoice) RETURN i.billing_country, toFloat(sum(i.total)) AS n "
    "ORDER BY n DESC LIMIT 3",
    "MATCH (:Album)-->(a:Artist) RETURN a.name, count(*) AS n ORDER BY n DESC LIMIT 3",
    "MATCH (c:Customer {city: 'Oslo'}) RETURN c.postal_code",
    "MATCH (:Employee)-[:REPORTS_TO*]->(:Employee {name: 'Andrew Adams'}) RETURN count(*)",
    "MATCH (a:Artist) WHERE NOT (a)<--(:Album) RETURN count(*)",
]


def stored_bytes(folder):
    return b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())


def test_declared_keys_are_believed_and_discovery_adds_the_rest(database, gkg, tmp_path):
    database.run(SHOP)
    printed = gkg.imported(database.url())
    assert gkg.rows(SPENT) == [("Ada", 25.5), ("Bo", 1.25)]
    assert gkg.rows("MATCH (:AuditLog)-->(o:Order {id: 101}) RETURN count(*)") == [(2,)]
    assert "customers.cust_no: declared" in (tmp_path / "home/graphs/db/graph.yaml").read_text()
    assert "Left out the views big_orders" in printed
    assert "Read 3 rows of orders" in printed
    assert PASSWORD.encode() not in stored_bytes(tmp_path / "home") + printed.encode()


def test_patterns_choose_tables_and_columns_and_what_is_excluded_is_not_stored(gkg, tmp_path):
    file = tmp_path / "shop.sqlite"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(SHOP)
    gkg.imported(str(file), "--exclude", "AUDIT_*,*.name", "--views")
    assert set(gkg.ontology().entities) == {"Customer", "Order", "BigOrder"}
    assert b"Ada" not in stored_bytes(tmp_path / "home")
    gkg.imported(str(file), "--include", "main.orders", "--include", "customers.name")
    assert gkg.ontology().variants == ()
    assert gkg.rows("MATCH (c:Customer) RETURN c.name ORDER BY c.name") == [("Ada",), ("Bo",)]
    assert "Did you mean customers.ssn?" in gkg.imported(
        str(file), "--exclude", "customer.ssn", status=2
    )


def test_postgresql_schemas_partitions_comments_enums_and_privileges(postgresql, gkg):
    postgresql.run(
        """
        CREATE TYPE level AS ENUM ('low', 'high', 'never used');
        CREATE TABLE events (id int, day date, level level, PRIMARY KEY (id, day))
          PARTITION BY RANGE (day);
        CREATE TABLE events_a PARTITION OF events FOR VALUES FROM (MINVALUE) TO ('2025-01-01');
        CREATE TABLE events_b PARTITION OF events DEFAULT;
        INSERT INTO events VALUES (1, '2024-05-01', 'low'), (2, '2025-05-01', 'high');
        COMMENT ON TABLE events IS 'What happened: "all" of it';
        COMMENT ON COLUMN events.level IS 'How bad';
        CREATE MATERIALIZED VIEW unfilled AS SELECT id FROM events WITH NO DATA;
        CREATE SCHEMA "o""d d"; GRANT USAGE ON SCHEMA "o""d d" TO reader;
        CREATE TABLE "o""d d".events (id int PRIMARY KEY, "50%s" text, pay int);
        INSERT INTO "o""d d".events VALUES (9, 'x', 1);
        GRANT SELECT (id, "50%s") ON "o""d d".events TO reader;
        CREATE TABLE "o""d d".salaries (id int);
        CREATE SCHEMA closed; CREATE TABLE closed.plans (id int);
        GRANT SELECT ON closed.plans TO reader
        """
    )
    printed = gkg.imported(postgresql.url(), "--views")
    for skipped in 'o"d d.salaries', "closed.plans", "public.unfilled":
        assert f"Skipped {skipped}: " in printed
    assert "may not be read: pay." in printed
    entities = gkg.ontology().entities
    assert sorted(one.count for one in entities.values()) == [1, 2]
    assert entities["Event"].description == 'What happened: "all" of it'
    level = entities["Event"].properties["level"]
    assert (level.description, level.enum) == ("How bad", ("low", "high", "never used"))
    gkg.imported(postgresql.url(), "--schema", "o*", "--reset-file")
    assert gkg.rows("MATCH (e:Event) RETURN e.id") == [(9,)]


def test_mysql_partitions_comments_enums_and_privileges(mysql, gkg):
    mysql.run(
        f"""
        CREATE TABLE events (id int PRIMARY KEY, level enum('low', 'high') COMMENT 'How bad',
          `50%s``` text) COMMENT 'What happened' PARTITION BY HASH (id) PARTITIONS 2;
        INSERT INTO events VALUES (1, 'low', 'x'), (2, 'low', 'y');
        CREATE TABLE staff (id int PRIMARY KEY, pay int) ENGINE MyISAM;
        CREATE TABLE salaries (id int);
        GRANT SELECT ON {mysql.name}.events TO reader; GRANT INSERT ON salaries TO reader;
        GRANT SELECT (id), UPDATE (pay) ON staff TO reader
        """,
        grant=False,
    )
    printed = gkg.imported(mysql.url())
    assert f"Skipped {mysql.name}.salaries: " in printed
    assert "may not be read: pay." in printed
    assert "staff is stored by MyISAM" in printed
    event = gkg.ontology().entities["Event"]
    level = event.properties["level"]
    assert (event.count, event.description) == (2, "What happened")
    assert (level.description, level.enum) == ("How bad", ("low", "high"))


def test_money_that_moves_during_an_import_is_counted_once(server, gkg, monkeypatch):
    """A transfer is committed after each table is read, which is the worst moment for one."""
    for table in "checking", "savings":
        server.run(f"CREATE TABLE {table} (id int PRIMARY KEY, amount int)")
        server.run(f"INSERT INTO {table} VALUES (1, 500)")
    copied = importer._copied

    def copy_then_transfer(*arguments):
        table = copied(*arguments)
        server.run(
            "BEGIN; UPDATE checking SET amount = amount - 7; "
            "UPDATE savings SET amount = amount + 7; COMMIT"
        )
        return table

    monkeypatch.setattr(importer, "_copied", copy_then_transfer)
    gkg.imported(server.url())
    assert server.run("SELECT amount FROM savings")[0][0] == 514
    assert gkg.rows("MATCH (n) RETURN sum(n.amount)") == [(1000,)]


def test_the_password_may_come_from_a_variable_a_file_or_a_prompt(
    server, gkg, monkeypatch, tmp_path
):
    server.run("CREATE TABLE things (id int)")
    wrong = gkg.imported(server.url("hunter2"), status=1)
    assert "The login was refused" in wrong
    assert "hunter2" not in wrong
    assert "The login was refused" in gkg.imported(server.url(None), status=1)
    with monkeypatch.context() as patch:
        patch.setattr(command, "ask_password", lambda _: PASSWORD)
        gkg.imported(server.url(None))
    with monkeypatch.context() as patch:
        patch.setenv("PGPASSWORD" if server.product == "postgresql" else "MYSQL_PWD", PASSWORD)
        gkg.run("refresh", "db")
    (tmp_path / ".my.cnf").write_text(f'[client]\npassword="{PASSWORD}"\n')
    (tmp_path / ".pgpass").write_text("*:*:*:reader:" + PASSWORD.replace(":", "\\:"))
    (tmp_path / ".pgpass").chmod(0o600)
    gkg.run("refresh", "db")


def test_tls_that_is_required_is_not_gone_without(server, gkg):
    required = "?sslmode=require" if server.product == "postgresql" else "?ssl-mode=REQUIRED"
    assert re.search("SSL.*required", gkg.imported(server.url(options=required), status=1))
    assert "useSSL" in gkg.imported(server.url(options="?useSSL=true"), status=1)


@pytest.mark.parametrize("product", ["postgresql", "mysql"])
def test_a_dead_host_is_named(gkg, product):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"{product}://ada:hunter2@127.0.0.1:{unused.getsockname()[1]}/shop"
        printed = gkg.imported(url, status=1)
    assert re.search("Cannot connect.*refused.*that the server is running", printed)
    assert "hunter2" not in printed


def test_a_connection_lost_half_way_leaves_the_last_good_graph(server, gkg, monkeypatch):
    server.run(SHOP)
    gkg.imported(server.url())
    # More than the sockets can hold, so that the server is still sending when it is cut off.
    numbers = (
        "generate_series(1, 400000) seq" if server.product == "postgresql" else "seq_1_to_400000"
    )
    server.run(f"CREATE VIEW long_rows AS SELECT seq, repeat('x', 400) filler FROM {numbers}")
    once = threading.Lock()

    def cut_off(message):
        if "of long_rows" in message and once.acquire(blocking=False):
            server.run(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'reader'"
                if server.product == "postgresql"
                else "KILL USER reader"
            )

    monkeypatch.setattr(importer, "throttled", lambda _: cut_off)
    assert "The connection was lost" in gkg.imported(server.url(), "--views", status=1)
    assert gkg.rows(SPENT) == [("Ada", 25.5), ("Bo", 1.25)]


def chinook_sql(shared, quote):
    """The tables and keys of the SQLite copy, in SQL that the three databases share."""
    with closing(sqlite3.connect(f"file:{shared / 'data/chinook.sqlite'}?mode=ro", uri=True)) as db:
        order = "Artist Album Genre MediaType Track Playlist PlaylistTrack Employee Customer"
        for table in [*order.split(), "Invoice", "InvoiceLine"]:
            [(create,)] = db.execute("SELECT sql FROM sqlite_master WHERE name = ?", [table])
            create = re.sub(r"ON (DELETE|UPDATE) NO ACTION|AUTOINCREMENT", "", create)
            create = re.sub(
                r"\[(\w+)\]", rf"{quote}\1{quote}", create.replace("NVARCHAR", "VARCHAR")
            )
            yield create if quote == "`" else create.replace("DATETIME", "TIMESTAMP")
            cells = " || ',' || ".join(
                f"quote([{name}])"
                for (name,) in db.execute(f"SELECT name FROM pragma_table_info('{table}')")
            )
            rows = [f"({row})" for (row,) in db.execute(f"SELECT {cells} FROM [{table}]")]
            # DuckDB checks a reference to the same table against the rows of earlier statements.
            for some in [[row] for row in rows] if table == "Employee" else [rows]:
                yield f"INSERT INTO {quote}{table}{quote} VALUES {','.join(some)}"


def test_chinook_has_its_relationships_and_its_published_answers(database, gkg, shared, tmp_path):
    is_mysql = database.product == "mysql"
    statements = ["SET sql_mode = 'NO_BACKSLASH_ESCAPES'"] * is_mysql
    database.run(";\n".join([*statements, *chinook_sql(shared, "`" if is_mysql else '"')]))
    gkg.imported(database.url())
    edges = yaml.safe_load((tmp_path / "home/graphs/db/graph.yaml").read_bytes())
    ends = {
        (edge["table"], edge[f"{side}_id"], edge[f"{side}_node"])
        for edge in edges["graph_schema"]["edges"]
        for side in ("from", "to")
    }
    own_keys = {(table, f"{table}Id", table) for table, _, _ in ends}
    assert ends - own_keys == CHINOOK_REFERENCES
    published = yaml.safe_load((shared / "data/chinook/answers.yaml").read_bytes())
    for query, case in zip(CHINOOK_QUESTIONS, published, strict=True):
        assert [list(row) for row in gkg.rows(query)] == case["rows"]
