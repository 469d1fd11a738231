"""Run the benchmarks and print their tables in reStructuredText."""

import argparse
import importlib
import os
import platform
import subprocess
import sys
import warnings
from pathlib import Path

SUITES = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))
# The suites whose figures depend on the width of the vectors.
_OF_KERNELS = ("earlier", "measures")
_VERDICTS = {True: "met", False: "**missed**", None: ""}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; by default all")
    suites = parser.parse_args().suites or SUITES
    if unknown := set(suites) - set(SUITES):
        parser.error(f"unknown suite {', '.join(unknown)}")

    # Set before NumPy loads, so that we and the peers all run on one thread unless asked.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    warnings.simplefilter("ignore")
    from ._harness import Row, processor, without_avx512

    print(f"{processor()}; Python {platform.python_version()}.\n")
    for suite in suites:
        try:
            rows = importlib.import_module(f"benchmarks.{suite}").run()
        except ModuleNotFoundError as error:
            rows = [Row("The whole suite", f"not measured: {error.name} is missing")]
        print(f".. list-table:: {suite}\n   :header-rows: 1\n")
        print("   * - Work\n     - Measured\n     - Target")
        for row in rows:
            target = ": ".join(filter(None, [row.target, _VERDICTS[row.met]]))
            print(f"   * - {row.work}\n     - {row.measured}\n     - {target}".rstrip())
        print(flush=True)
    again = [suite for suite in suites if suite in _OF_KERNELS]
    if again and "AVX-512" in processor():
        command = [sys.executable, "-m", "benchmarks", *again]
        subprocess.run(command, env={**os.environ, **without_avx512()}, check=True)


if __name__ == "__main__":
    main()
