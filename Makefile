# Needs only Python 3.11 or later and make, and npm to lint. Everything is installed into .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo serve test test-slow test-all test-windows lint

demo: $(VENV)/.has-ttdb
	$(BIN)/ttdb demo
	@printf '\nTo open the application in a browser: make serve\n'

serve: $(VENV)/.has-ttdb
	[ -d ttdb-demo ] || $(BIN)/ttdb demo
	cd ttdb-demo && "$(abspath $(BIN))/ttdb" serve

test: $(VENV)/.has-test
	$(BIN)/pytest -n auto --maxprocesses 4 -m "not slow"

test-slow: $(VENV)/.has-test $(VENV)/.has-provider
	$(BIN)/pytest -n auto --maxprocesses 4 -m slow

test-all: test test-slow

# Under Wine. docs/admin/windows.md says what it needs.
test-windows: | $(BIN)/pip
	.ci/windows $(BIN)/python $(VENV)/windows

lint: $(VENV)/.has-lint $(VENV)/.has-biome
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports
	$(VENV)/node_modules/.bin/biome lint --error-on-warnings --skip=suspicious/noRedundantUseStrict $$(git ls-files "templates/*.js")

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ttdb needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-ttdb: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.has-test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[test,postgres,cluster]'
	@touch $@

$(VENV)/.has-lint: $(VENV)/.has-test
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[lint]'
	@touch $@

# The OpenID Connect provider that the tests sign in with. It does not run on the Authlib that ttdb uses.
$(VENV)/.has-provider: | $(BIN)/pip
	$(BIN)/python -m venv $(VENV)/provider
	$(VENV)/provider/bin/pip install --quiet --disable-pip-version-check oidc-provider-mock==0.3.4 authlib==1.9.12
	@touch $@

$(VENV)/.has-biome: | $(BIN)/pip
	npm install --silent --no-save --no-package-lock --prefix $(VENV) @biomejs/biome@2.2
	@touch $@
