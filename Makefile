# Needs only Python 3.11 or later. To choose one: make demo PYTHON=/path/to/python
RECENT = -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$p $(RECENT) && echo $$p && break; done)
BIN = .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
# This chDB holds ClickHouse 24.8, the oldest version that is supported. 4.0.2 holds 25.8.
OLD_CHDB ?= 3.3.0
OLD = .venv/chdb-$(OLD_CHDB)

.PHONY: demo test test-oldest lint wheel-check host-check bundle bundle-check figures bench

demo: .venv/.installed
	@$(BIN)/gkg-mcp demo

test: .venv/.installed-dev
	$(BIN)/pytest -n 2 --dist worksteal

# For example: make test-oldest ORACLE_CASES=2000 ORACLE_SEED=7
test-oldest: .venv/.installed-dev $(OLD)/.installed
	ORACLE_ON=server $(OLD)/bin/python tests/stand_ins/old_clickhouse.py $(BIN)/pytest -s \
		tests/pipeline/test_server_versions.py \
		tests/discovery/test_server_tables.py::test_a_reader_drafts_a_graph_that_answers_in_place \
		tests/oracle/test_oracle.py tests/cypher/oracle $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: .venv/.installed-dev
	.ci/wheel-check

host-check: .venv/.installed
	.ci/host-check

bundle: .venv/.installed-dev
	$(BIN)/python bundle/build.py

# Needs Node.js, for the `mcpb` tool.
bundle-check: bundle
	$(BIN)/python bundle/check.py dist/gkg-mcp.mcpb

figures: .venv/.installed-dev
	$(BIN)/python benchmarks/token_figures.py

# For example: make bench ARGS='--air-routes DIR'
bench: .venv/.installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

# pip, not python, marks the environment as made: a failed `venv` leaves python behind.
$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "gkg-mcp needs Python 3.11 or later." >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	@echo "Installing gkg-mcp into .venv. The first time takes a minute or two." >&2
	@$(INSTALL) .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	@echo "Installing gkg-mcp and its development tools into .venv." >&2
	@$(INSTALL) '.[dev]'
	@touch $@ .venv/.installed

.venv/.installed-bench: pyproject.toml | $(BIN)/pip
	@echo "Installing gkg-mcp and the benchmark's rivals into .venv." >&2
	@$(INSTALL) '.[bench]'
	@touch $@ .venv/.installed

# An environment of its own, since two versions of chDB cannot share one.
$(OLD)/.installed: | $(BIN)/pip
	@echo "Installing chDB $(OLD_CHDB) into $(OLD)." >&2
	@$(BIN)/python -m venv $(OLD)
	@$(OLD)/bin/python -m pip install --quiet --disable-pip-version-check chdb==$(OLD_CHDB)
	@touch $@
