"""Real PostgreSQL and MariaDB servers on loopback, each in a folder of its own."""

import os
import pwd
import shutil
import socket
import subprocess
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass
from glob import glob
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg
import pymysql
import pytest

# With every sign that a URL gives a meaning to.
PASSWORD = "s3cr@t/pa:ss?w#rd"
_NAMES = (f"db{number}" for number in count(1))


@dataclass(frozen=True)
class Database:
    """The user `reader` may only SELECT, and only what has been granted."""

    product: str
    port: int
    name: str

    def url(self, password=PASSWORD, options=""):
        login = "reader" if password is None else f"reader:{password}"
        return f"{self.product}://{login}@127.0.0.1:{self.port}/{self.name}{options}"

    def connect(self):
        """As the administrator."""
        place = {"host": "127.0.0.1", "port": self.port, "autocommit": True}
        if self.product == "postgresql":
            return psycopg.connect(**place, user="admin", dbname=self.name, client_encoding="UTF8")
        flags = pymysql.constants.CLIENT.MULTI_STATEMENTS
        return pymysql.connect(**place, user="root", database=self.name, client_flag=flags)

    def run(self, sql, *, grant=True):
        with closing(self.connect()) as connection:
            cursor = connection.cursor()
            cursor.execute(sql)
            rows = cursor.fetchall() if cursor.description else None
            while cursor.nextset():
                pass
            if grant and self.product == "postgresql":
                cursor.execute("GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader")
            elif grant:
                cursor.execute(f"GRANT SELECT ON {self.name}.* TO reader")
            return rows

    def another(self, options=""):
        name = next(_NAMES)
        self.run(f"CREATE DATABASE {name} {options}", grant=False)
        return Database(self.product, self.port, name)


@contextmanager
def postgresql_server():
    initdb = _program("initdb", "postgresql", *glob("/usr/lib/postgresql/*/bin"))  # noqa: PTH207
    with _folder() as (folder, run_as):
        data, port = folder / "data", _free_port()
        make = [initdb, "-D", data, "-U", "admin", "-E", "UTF8", "--no-sync", "--locale=C"]
        subprocess.run(make, check=True, capture_output=True, **run_as)
        rules = "host all admin 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        (data / "pg_hba.conf").write_text(rules)
        # Settings under which a careless reader gets wrong times and floats.
        settings = (
            "listen_addresses=127.0.0.1 unix_socket_directories= fsync=off "
            "TimeZone=America/New_York DateStyle=German extra_float_digits=-3"
        )
        command = [Path(initdb).resolve().with_name("postgres"), "-D", data, "-p", str(port)]
        command += [word for setting in settings.split() for word in ("-c", setting)]
        with _running(command, Database("postgresql", port, "postgres"), run_as) as server:
            server.run(f"CREATE USER reader PASSWORD '{PASSWORD}'", grant=False)
            yield server


@contextmanager
def mariadb_server():
    mariadbd = _program("mariadbd", "mariadb-server", "/usr/sbin")
    with _folder() as (folder, run_as):
        port, shared = _free_port(), ["--no-defaults", f"--datadir={folder / 'data'}"]
        shared += ["--innodb-log-file-size=4M", "--innodb-flush-method=nosync"]
        make = ["mariadb-install-db", *shared, "--auth-root-authentication-method=normal"]
        subprocess.run([*make, "--skip-test-db"], check=True, capture_output=True, **run_as)
        command = [mariadbd, *shared, "--bind-address=127.0.0.1", f"--port={port}"]
        command += [f"--socket={folder / 'socket'}", "--default-time-zone=-05:00"]
        with _running(command, Database("mysql", port, "mysql"), run_as) as server:
            server.run(f"CREATE USER reader IDENTIFIED BY '{PASSWORD}'", grant=False)
            yield server


def _program(name, package, *folders):
    found = shutil.which(name, path=os.pathsep.join([*folders, os.environ["PATH"]]))
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs Debian's package {package}")
    return found


@contextmanager
def _folder():
    """Neither server will run as root."""
    with TemporaryDirectory(prefix="gkg-test-") as folder:
        if os.geteuid():
            yield Path(folder), {"cwd": folder}
            return
        nobody = pwd.getpwnam("nobody")
        os.chown(folder, nobody.pw_uid, nobody.pw_gid)
        yield Path(folder), {"cwd": folder, "user": nobody.pw_uid, "group": nobody.pw_gid}


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _running(command, server, run_as):
    log = Path(run_as["cwd"], "log")
    with (
        log.open("wb") as out,
        subprocess.Popen(command, stdout=out, stderr=out, **run_as) as process,
    ):
        try:
            while not _answers(server):
                assert process.poll() is None, log.read_text()
                time.sleep(0.1)
            yield server
        finally:
            process.send_signal(3 if server.product == "postgresql" else 9)


def _answers(server):
    try:
        server.connect().close()
    except (psycopg.OperationalError, pymysql.OperationalError):
        return False
    return True
