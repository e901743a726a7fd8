"""Reading MySQL or MariaDB: its information schema, and each table's rows as text."""

import getpass
import os
import re
import ssl
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

import pymysql
from pymysql.constants import CR, ER
from pymysql.converters import encoders
from pymysql.cursors import SSCursor
from pymysql.optionfile import Parser

from gkg_mcp.importers.database.address import Address
from gkg_mcp.importers.database.tables import (
    Column,
    Copying,
    Form,
    PasswordError,
    Reference,
    SourceTable,
    UnreadableError,
    select_sql,
)
from gkg_mcp.importers.database.text_values import batches_of, typed_rows, write_batches

_OPTION_FILE = "~/.my.cnf"
_NO_DECODERS: dict[Any, Any] = dict(encoders)
_TLS_MODES = "DISABLED", "PREFERRED", "REQUIRED", "VERIFY_CA", "VERIFY_IDENTITY"
_OPTIONS = {
    re.sub("[-_]", "", name): name
    for name in ("ssl-mode", "ssl-ca", "ssl-cert", "ssl-key", "socket", "user", "charset")
} | {"unixsocket": "socket"}
_START = (
    # Whatever the server's mode, CHAR loses its padding and a backtick quotes a name.
    "SET SESSION time_zone = '+00:00', sql_mode = '', net_write_timeout = 3600, "
    "lock_wait_timeout = 60, sql_select_limit = 18446744073709551615",
    "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ",
    "START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY",
)
_OWN_SCHEMAS = "('mysql', 'information_schema', 'performance_schema', 'sys')"
_TABLES = """
SELECT table_schema, table_name, table_type, table_comment, engine FROM information_schema.tables
WHERE {} AND table_type != 'SEQUENCE' ORDER BY 1, 2
"""
_COLUMNS = """
SELECT table_schema, table_name, column_name, data_type, column_type, is_nullable, column_comment,
  privileges
FROM information_schema.columns WHERE {} ORDER BY 1, 2, ordinal_position
"""
_KEYS = """
SELECT table_schema, table_name, constraint_name, column_name, referenced_table_schema,
  referenced_table_name, referenced_column_name
FROM information_schema.key_column_usage WHERE {} ORDER BY 1, 2, 3, ordinal_position
"""
_FORMS = {
    **dict.fromkeys(["char", "varchar", "tinytext", "text", "mediumtext", "longtext"], Form.TEXT),
    **dict.fromkeys(["enum", "set", "json", "inet4", "inet6"], Form.TEXT),
    **dict.fromkeys(["tinyint", "smallint", "mediumint", "int", "bigint", "year"], Form.INTEGER),
    **dict.fromkeys(["decimal", "bit"], Form.NUMERIC),
    **dict.fromkeys(["datetime", "timestamp"], Form.TIMESTAMP),
    "float": Form.SHORT_FLOAT,
    "double": Form.FLOAT,
    "date": Form.DATE,
    "uuid": Form.UUID,
}
_SHAPE = re.compile("geom.*|(multi)?(point|linestring|polygon)")
_CONSISTENT_ENGINES = "InnoDB", "ROCKSDB", ""
_DENIED = ER.TABLEACCESS_DENIED_ERROR, ER.COLUMNACCESS_DENIED_ERROR, ER.VIEW_INVALID


@contextmanager
def connected(address: Address) -> Iterator["MySQL"]:
    connection = _connect(address)
    try:
        with connection.cursor() as cursor:
            for statement in _START:
                cursor.execute(statement)
        yield MySQL(connection, address.title)
    except pymysql.Error as error:
        what = "MySQL stopped the import" if connection.open else "The connection was lost"
        raise address.error(f"{what}: {_reason(error)}. Nothing was changed; try again.") from None
    finally:
        with suppress(pymysql.Error):
            connection.close()


def _connect(address: Address) -> "pymysql.Connection[Any]":
    try:
        url, saved = urlsplit(address.location), _saved_options()
        options = saved | _url_options(url.query)
        password = saved.get("password") or os.environ.get("MYSQL_PWD", "")
        return pymysql.connect(
            host=url.hostname or saved.get("host"),
            port=url.port or int(saved.get("port", 3306)),
            unix_socket=(_url_options(url.query) if url.hostname else options).get("socket"),
            user=unquote(url.username or "") or options.get("user") or getpass.getuser(),
            password=os.fsencode(address.secrets.get("password", password)),
            database=address.title or None,
            # No value is converted or decoded, so that none is changed.
            conv=_NO_DECODERS,
            use_unicode=False,
            charset="utf8mb4",
            connect_timeout=10,
            read_timeout=600,
            **_tls(options),
        )
    except pymysql.Error as error:
        if error.args[0] in (ER.ACCESS_DENIED_ERROR, 1698):
            raise PasswordError(_reason(error), f"MYSQL_PWD or {_OPTION_FILE}") from None
        is_dead = error.args[0] == CR.CR_CONN_HOST_ERROR and "SSL" not in _reason(error)
        advice = "Check the URL, and that the server is running." if is_dead else "Check the URL."
        raise address.error(f"Cannot connect to MySQL: {_reason(error)}. {advice}") from None
    except (OSError, ValueError) as error:
        raise address.error(f"The URL cannot be used: {error}.") from None


def _saved_options() -> dict[str, str]:
    parser = Parser(strict=False, interpolation=None, comment_prefixes=("#", ";", "!"))
    with suppress(Exception):  # a file that the mysql client reads may be beyond this parser
        parser.read(os.path.expanduser(_OPTION_FILE))  # noqa: PTH111
        return {name: parser.get("client", name) or "" for name in parser.options("client")}
    return {}


def _url_options(query: str) -> dict[str, str]:
    """An option that is not known is refused, as it may ask for TLS in another driver's words."""
    options = {}
    for name, value in parse_qsl(query, keep_blank_values=True):
        if not (known := _OPTIONS.get(re.sub("[-_]", "", name.lower()))):
            listed = ", ".join(dict.fromkeys(_OPTIONS.values()))
            raise ValueError(f"it has the option {name}, and the options are {listed}")
        options[known] = value
    return options


def _tls(options: Mapping[str, str]) -> dict[str, Any]:
    """As the mysql client does: an authority asks for a check, and TLS is otherwise preferred."""
    implied = "VERIFY_CA" if "ssl-ca" in options else "REQUIRED" * ("ssl-cert" in options)
    mode = options.get("ssl-mode", implied or "PREFERRED").upper().replace("-", "_")
    if mode not in _TLS_MODES:
        raise ValueError(f"ssl-mode is one of {', '.join(_TLS_MODES)}")
    if mode == "DISABLED" or (mode == "PREFERRED" and not implied):
        return {"ssl_disabled": mode == "DISABLED"}
    context = ssl.create_default_context(cafile=options.get("ssl-ca"))
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # which MySQL's own certificates fail
    context.check_hostname = mode == "VERIFY_IDENTITY"
    if not mode.startswith("VERIFY"):
        context.verify_mode = ssl.CERT_NONE
    if "ssl-cert" in options:
        context.load_cert_chain(options["ssl-cert"], options.get("ssl-key"))
    return {"ssl": context}


def _reason(error: pymysql.Error) -> str:
    return str(error.args[-1] if error.args else "").rstrip(".") or "the server closed it"


@dataclass(frozen=True)
class MySQL:
    connection: "pymysql.Connection[Any]"
    default_schema: str

    def tables(self, *, every_schema: bool) -> list[SourceTable]:
        wanted = "table_schema = database()"
        if every_schema or not self.default_schema:
            wanted = f"table_schema NOT IN {_OWN_SCHEMAS}"
        columns, denied = defaultdict(list), defaultdict(list)
        for schema, table, name, *about, privileges in self._rows(_COLUMNS.format(wanted)):
            if "select" in privileges.lower():
                columns[schema, table].append(_column(name, *about))
            else:
                denied[schema, table].append(name)
        keys, references = {}, defaultdict(list)
        constraints = groupby(self._rows(_KEYS.format(wanted)), key=lambda row: row[:3])
        for (schema, table, constraint), parts in constraints:
            *_, held, schemas, targets, target_columns = zip(*parts, strict=True)
            if constraint == "PRIMARY":
                keys[schema, table] = held
            elif targets[0]:
                target = schemas[0], targets[0]
                references[schema, table].append(Reference(held, target, target_columns))
        return [
            SourceTable(
                schema,
                name,
                columns[schema, name],
                keys.get((schema, name), ()),
                references[schema, name],
                "" if "VIEW" in kind else comment,
                "VIEW" in kind,
                denied[schema, name],
                f"is stored by {engine}, which has no transactions, so it may be of a later moment."
                * (engine not in _CONSISTENT_ENGINES),
            )
            for schema, name, kind, comment, engine in self._rows(_TABLES.format(wanted))
        ]

    def hold(self, table: SourceTable) -> None:
        try:
            self._rows(f"{select_sql(table, _quote)} LIMIT 0")
        except pymysql.Error as error:
            if error.args[0] not in _DENIED and not (table.is_view and self.connection.open):
                raise
            raise UnreadableError(_reason(error)) from None

    def copy(self, table: SourceTable, copying: Copying) -> str:
        # Closing this cursor would read the rest of the table, even after Ctrl-C.
        cursor = self.connection.cursor(SSCursor)
        cursor.execute(select_sql(table, _quote))
        try:
            file = write_batches(batches_of(cursor.fetchall_unbuffered()), table, copying)
        except BaseException:
            _abandon(cursor)
            raise
        return typed_rows(table, file, copying.warn)

    def _rows(self, sql: str) -> list[tuple[str, ...]]:
        with self.connection.cursor() as cursor:
            cursor.execute(sql)
            return [tuple((cell or b"").decode(errors="replace") for cell in row) for row in cursor]


def _abandon(cursor: Any) -> None:
    """PyMySQL has no public way to leave a result unread."""
    if result := getattr(cursor, "_result", None):
        result.unbuffered_active = False


def _column(name: str, kind: str, declared: str, nullable: str, comment: str) -> Column:
    form, sql, enum = _FORMS.get(kind, Form.OTHER), _quote(name), []
    if declared.startswith(("tinyint(1)", "bit(1)")):
        form = Form.FLAG
    elif kind == "bigint" and "unsigned" in declared:
        form = Form.UNSIGNED
    if kind in ("float", "double"):
        sql += " + 0e0"  # or else only six digits of a FLOAT are sent
    elif kind == "bit" or "zerofill" in declared:
        sql += " + 0"
    elif kind.endswith(("binary", "blob")) or kind == "vector":
        sql = f"lower(hex({sql}))"
    elif _SHAPE.fullmatch(kind):
        sql = f"ST_AsText({sql})"
    elif kind == "enum":
        written = re.findall(r"'((?:[^']|'')*)'", declared)
        enum = [one.replace("''", "'").replace("\\\\", "\\") for one in written]
    return Column(name, declared, form, sql, nullable == "YES", comment=comment, enum=tuple(enum))


def _quote(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"
