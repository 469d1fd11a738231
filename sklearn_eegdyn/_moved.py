"""The private paths that pickles of released versions name, and where their contents are now.

A pickle stores a class or a function under the module that defined it. An entry here is never
removed: users' files would no longer open.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PACKAGE = __name__.partition(".")[0]

_MOVED = {
    "_contract": "_estimator._contract",
    **{f"datasets._{name}": "datasets" for name in ("deap", "dreamer", "gameemo", "seed")},
    **{f"datasets._{name}": "datasets" for name in ("folder", "recording")},
    **{f"measures._{name}": "measures" for name in ("angle_space", "density", "embedding")},
    **{f"measures._{name}": "measures" for name in ("entropy", "higuchi", "lyapunov", "pairs")},
    **{f"measures._{name}": "measures" for name in ("band_power", "gabor", "texture", "wavelet")},
    "pipelines._components": "selection._components",
    "pipelines._covariances": "features._tangent_space",
}


class _Forwarder:
    """An import hook, asked last, that makes a module of each old path on demand."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package == _PACKAGE and old in _MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = import_module(f"{_PACKAGE}.{_MOVED[module.__name__.partition('.')[2]]}")
        vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("__")})


sys.meta_path.append(_Forwarder())
