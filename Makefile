# Each target makes the virtual environment that it needs.
PYTHON ?= python3
VENVS ?= .venv

.PHONY: demo test lint docs benchmarks dist check-install clean

demo: $(VENVS)/demo/.installed
	$(VENVS)/demo/bin/eegdyn demo

test: $(VENVS)/test/.installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(VENVS)/test/bin/pytest -q -n 2

lint: $(VENVS)/lint/.installed
	$(VENVS)/lint/bin/ruff check
	$(VENVS)/lint/bin/ruff format --check
	$(VENVS)/lint/bin/mypy
	$(VENVS)/lint/bin/lint-imports

docs: $(VENVS)/docs/.installed
	$(VENVS)/docs/bin/sphinx-build -q -W --keep-going docs docs/_build/html
	@echo "The manual is docs/_build/html/index.html"

# AccRQA is built from source; where that fails, its rows say that it is missing.
benchmarks: $(VENVS)/benchmarks/.installed
	-CMAKE_ARGS=-DFIND_CUDA=OFF $(VENVS)/benchmarks/bin/python -m pip install -q accrqa
	$(VENVS)/benchmarks/bin/python -m benchmarks $(SUITES)

dist: $(VENVS)/lint/.installed
	$(VENVS)/lint/bin/python -m build

check-install:
	PYTHON=$(PYTHON) .ci/check-install

clean:
	rm -rf $(VENVS) dist docs/_build docs/auto_examples docs/generated

# An environment is named after its extra; the demo needs none.
$(VENVS)/%/.installed: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --editable ".$(if $(filter demo,$*),,[$*])"
	touch $@
