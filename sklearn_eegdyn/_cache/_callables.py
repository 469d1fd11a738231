"""All that the result of a user's callable depends on, as bytes."""

import dis
import io
import pickle
import re
import sys
from collections.abc import Iterator
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import xxhash

_PACKAGE = __name__.partition(".")[0]
# Names through which code reaches files, the clock, or values that cannot be found by reading it.
_OUTSIDE = re.compile(
    r"open|File|load|loadtxt|loadmat|genfromtxt|fromfile|memmap|read|read_\w+|readlines?|input"
    r"|environ|getenv|now|today|eval|exec|globals|modules|__import__|import_module"
)


class UnkeyableError(Exception):
    """No key could say when the callable's result is out of date."""


def describe_callable(function: Any) -> bytes:
    """Return bytes that change with a callable's code, and with every value that it can read."""
    stream = io.BytesIO()
    try:
        _Describer(stream).dump(function)
    except (pickle.PicklingError, TypeError, ValueError, AttributeError, RuntimeError) as error:
        raise UnkeyableError(f"it depends on an object that does not pickle ({error})") from None
    return stream.getvalue()


class _Describer(pickle.Pickler):
    """Pickle stores functions, classes and modules by name; this stores what is in them."""

    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        # Without a memo, equal values give equal bytes whether or not they are one object.
        self.fast = True
        self._seen: dict[int, tuple[int, Any]] = {}

    def persistent_id(self, obj: Any) -> Any:
        if isinstance(obj, CodeType):
            return obj.co_code, obj.co_consts, obj.co_names
        if isinstance(obj, frozenset | set):
            return sorted(obj, key=repr)
        if isinstance(obj, property):
            return [obj.fget]
        if isinstance(obj, cached_property):
            return [obj.func]
        # These two may show a __wrapped__, which says nothing of what they are bound to.
        if isinstance(obj, MethodType):
            return [obj.__func__, obj.__self__]
        if isinstance(obj, partial):
            return [obj.func, obj.args, obj.keywords]
        if not isinstance(obj, FunctionType | type | ModuleType):
            # Static methods, memoised and compiled functions would otherwise go by name.
            wraps = callable(obj) and hasattr(obj, "__wrapped__")
            return [obj.__wrapped__] if wraps and _release(type(obj).__module__) else None
        if id(obj) in self._seen:
            return ["seen", self._seen[id(obj)][0]]
        self._seen[id(obj)] = len(self._seen), obj
        if isinstance(obj, FunctionType):
            return _function(obj)
        if isinstance(obj, ModuleType):
            return [obj.__name__, _release(obj.__name__) or _contents(obj)]
        return [obj.__qualname__, _release(obj.__module__) or (obj.__bases__, _contents(obj))]


def _function(function: FunctionType) -> list[Any]:
    module = function.__globals__.get("__name__", "__main__")
    codes = list(_codes(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    reads = {name: function.__globals__[name] for name in names if name in function.__globals__}
    described = [function.__code__, function.__defaults__, function.__kwdefaults__, cells]
    if release := _release(module):
        settings = {k: v for k, v in reads.items() if isinstance(v, int | float | str)}
        return [*described, release, settings]

    reached = [*reads.values(), *cells, *_imported(codes)]
    aliased = [value.__name__ for value in reached if isinstance(value, FunctionType)]
    if outside := [name for name in names + aliased if _OUTSIDE.fullmatch(name)]:
        raise UnkeyableError(
            f"{function.__qualname__} uses {outside[0]}, so its result may change unseen"
        )
    return [*described, vars(function), reads, reached, list(_attributes(reached, names, set()))]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _imported(codes: list[CodeType]) -> Iterator[ModuleType]:
    for code in codes:
        for step in dis.get_instructions(code):
            if step.opname == "IMPORT_NAME":
                try:
                    yield import_module(step.argval)
                except ImportError:
                    raise UnkeyableError(f"it imports {step.argval}, which is not found") from None


def _attributes(values: list[Any], names: list[str], seen: set[str]) -> Iterator[Any]:
    """Yield what code with these names can take from libraries, such as ``sys.argv``."""
    for module in values:
        if isinstance(module, ModuleType) and module.__name__ not in seen:
            seen.add(module.__name__)
            found = [vars(module)[name] for name in names if name in vars(module)]
            yield from (value for value in found if not callable(value))
            yield from _attributes(found, names, seen)


def _contents(owner: type | ModuleType) -> dict[str, Any]:
    """Return a user's class or module whole: any part may be read by whoever is handed it."""
    return {
        name: value
        for name, value in vars(owner).items()
        if isinstance(value, FunctionType) or not name.startswith(("__", "_abc_"))
    }


def _release(module: str) -> tuple[str, ...] | None:
    """Identify a module of an installed library; one of the user's own gives None."""
    top = module.partition(".")[0]
    path = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    if top == _PACKAGE:
        return (module,)
    # A user's own code.py or statistics.py has the name of a standard module, but not its place.
    if top in sys.stdlib_module_names and (not path.name or path.is_relative_to(sys.base_prefix)):
        return module, sys.version
    if not {"site-packages", "dist-packages"} & set(path.parts):
        return None
    source = path.read_bytes() if path.suffix == ".py" else b""
    release = getattr(sys.modules.get(top), "__version__", "")
    return module, str(release), xxhash.xxh3_128_hexdigest(source)
