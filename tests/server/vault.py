"""A secured graph of three ledgers: two of team 1, and one of team 2."""

import time

import jwt

SECRET = "a secret of more than thirty-two bytes"
OTHER_SECRET = "another secret of more than thirty-two bytes"
SECRETS = {"VAULT_SECRET": SECRET, "OTHER_SECRET": OTHER_SECRET}
ISSUER = "https://id.example.com"

OPEN_FILE = """\
name: {name}
description: Who owes what.
graph_schema:
  nodes:
    - label: Ledger
      table: ledgers
      source: ledgers.csv
      node_id: id
      property_mappings: {{title: title, pin: pin}}
"""
GUARDS = """\
      access: {{path_column: path}}
      property_info: {{pin: {{admin_only: true}}}}
security:
  jwt: {{issuer: "{issuer}", audience: gkg, secret_env: {variable}}}
"""
LEDGERS = {"nodes": [{"id": "l", "entity": "Ledger"}]}


def write_vault(folder, name="vault", variable="VAULT_SECRET"):
    """With no `variable`, the graph is open."""
    folder.mkdir(exist_ok=True)
    if not (folder / "ledgers.csv").exists():
        rows = "id,title,pin,path\n1,Alpha,11,1/\n2,Beta,22,1/5/\n3,Gamma,33,2/\n"
        (folder / "ledgers.csv").write_text(rows)
    text = OPEN_FILE + (GUARDS if variable else "")
    (folder / "graph.yaml").write_text(text.format(name=name, issuer=ISSUER, variable=variable))
    return folder / "graph.yaml"


def token(*paths, key=SECRET, algorithm="HS256", **claims):
    usual = {"iss": ISSUER, "aud": "gkg", "sub": "ann", "exp": int(time.time()) + 3600}
    return jwt.encode(usual | {"traversal_paths": list(paths)} | claims, key, algorithm)


def titles(text):
    return [title for title in ("Alpha", "Beta", "Gamma") if title in text]
