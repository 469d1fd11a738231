"""Compiled code is kept while its sources stand, and no longer."""

import gc
import importlib
import shutil
import sys

import numba
import pytest

from sklearn_eegdyn.measures._kernels import _compile

SOURCES = {
    "__init__": "",
    "constants": "STEP = 1\n",
    "helper": "from ._compile import kernel\nfrom .constants import (\n    STEP,\n)\n"
    "@kernel\ndef step(x):\n    return x + STEP\n",
    "outer": "from . import helper\nfrom ._compile import kernel\n"
    "@kernel\ndef run(x):\n    return 2 * helper.step(x)\n",
    "vectors": "from llvmlite import ir\n",
    "wide": "from ._compile import kernel\nfrom .vectors import ir\n"
    "@kernel\ndef run(x):\n    return x\n",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "toy_kernels"
    folder.mkdir()
    shutil.copy(_compile.__file__, folder)
    for name, source in SOURCES.items():
        (folder / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return folder


def run_afresh(module):
    """Return the kernel's value at 10, and how often compiling was announced."""
    notices = []
    try:
        loaded = importlib.import_module(f"toy_kernels.{module}")
        with sys.modules["toy_kernels._compile"].when_compiling(lambda: notices.append(1)):
            return loaded.run(10), len(notices)
    finally:
        for name in [name for name in sys.modules if name.startswith("toy_kernels")]:
            del sys.modules[name]


def test_only_an_edit_to_an_imported_file_recompiles(package):
    assert run_afresh("outer") == (22, 1)
    (package / "vectors.py").write_text("ir = None\n")
    assert run_afresh("outer") == (22, 0)
    (package / "constants.py").write_text("STEP = 5\n")
    assert run_afresh("outer") == (30, 1)
    assert gc.isenabled()


def test_without_the_compiler_a_kernel_runs_or_says_why_not(package, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    assert run_afresh("outer") == (22, 0)
    with pytest.raises(ValueError, match=r"NUMBA_DISABLE_JIT is set.*Unset"):
        run_afresh("wide")
