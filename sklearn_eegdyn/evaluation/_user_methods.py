"""A user's own estimator, named as ``mymodule:build``."""

import hashlib
import importlib
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from types import ModuleType
from typing import Any

from ._warnings import one_line


def suggest(name: str, known: Iterable[str]) -> str:
    """Return a question with the nearest right names, or nothing if none is near."""
    known = list(dict.fromkeys(known))
    last = name.rpartition("__")[2]
    # The right parameter under a wrong or missing step is far by letters, and the likeliest slip.
    same_end = [each for each in known if each.rpartition("__")[2] == last]
    nearest = list(dict.fromkeys([*same_end[:2], *get_close_matches(name, known)]))[:3]
    return f" Did you mean {' or '.join(nearest)}?" if nearest else ""


def find_builder(name: str) -> tuple[Any, str]:
    """Return what ``module:attribute`` names, and which file holds it, with that file's digest."""
    where, _, attribute = name.rpartition(":")
    if not where or not attribute.isidentifier():
        raise ValueError(
            f"{name!r} names no method. Write your own as mymodule:build, for the function build "
            "in mymodule.py."
        )
    module = _import(where, name)
    if not hasattr(module, attribute):
        public = [each for each in vars(module) if not each.startswith("_")]
        hint = suggest(attribute, public) or " Name a function that returns an estimator."
        raise ValueError(f"{name}: {where} has no {attribute!r}.{hint}")
    file = Path(getattr(module, "__file__", None) or where)
    digest = hashlib.sha256(file.read_bytes()).hexdigest()[:12] if file.is_file() else "unknown"
    return getattr(module, attribute), f"{file.name} (SHA-256 {digest})"


def call_builder(name: str, builder: Callable[..., Any], arguments: Mapping[str, Any]) -> Any:
    """Return the estimator that a user's function or class makes."""
    try:
        inspect.signature(builder).bind(**arguments)
    except TypeError as error:
        raise ValueError(
            f"{name} cannot be called: {error}. It may ask for sfreq, ch_names, n_jobs and "
            "random_state; give any other argument a default or a setting."
        ) from None
    try:
        built = builder(**arguments)
    except Exception as error:
        raise ValueError(f"{name} raised {_with_place(error)}") from error
    if not is_estimator(built):
        raise ValueError(
            f"{name} returned {type(built).__name__}. It must return a scikit-learn estimator."
        )
    return built


def is_estimator(value: Any) -> bool:
    """Return whether the value is an estimator object, and not its class or a factory."""
    return not isinstance(value, type) and hasattr(value, "fit") and hasattr(value, "get_params")


def _import(where: str, name: str) -> ModuleType:
    is_file = where.endswith(".py") or "/" in where or os.sep in where
    folder = Path(where).absolute().parent if is_file else Path.cwd()
    module = Path(where).stem if is_file else where
    # First only while it is imported: a stray mne.py there must not shadow a library later.
    sys.path.insert(0, str(folder))
    importlib.invalidate_caches()
    try:
        found = importlib.import_module(module)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{module}.".startswith(f"{error.name}."):
            hint = suggest(module, (path.stem for path in folder.glob("*.py")))
            raise ValueError(
                f"{name}: there is no {module}.py in {folder}, nor an installed module of that "
                f"name.{hint}"
            ) from None
        raise ValueError(f"{name}: importing {module} raised {_with_place(error)}") from error
    finally:
        sys.path.remove(str(folder))
    local, loaded = folder / f"{module}.py", getattr(found, "__file__", None)
    if local.is_file() and not (loaded and local.resolve() == Path(loaded).resolve()):
        raise ValueError(f"{name}: another module named {module} is in use. Rename {local}.")
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # Worker processes import it again.
    return found


def _with_place(error: BaseException) -> str:
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)[1:]
        if "importlib" not in frame.filename
    ]
    place = f" (line {frames[0].lineno} of {Path(frames[0].filename).name})" if frames else ""
    return f"{type(error).__name__}: {one_line(error).rstrip('.')}{place}."
