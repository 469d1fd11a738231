"""Objects to and from the members of an archive: skops, with our names and our list of types."""

import io
import json
import math
import warnings
from collections.abc import Iterable, Iterator
from typing import Any
from zipfile import ZipFile

import numpy as np
from sklearn.exceptions import InconsistentVersionWarning

from ._allowed import ALLOWED, stable_name
from ._archive import damaged, zipped
from ._estimators import settle

_SCHEMA = "schema.json"
# Older protocols of skops name functions in a place that is not checked here.
_OLDEST_PROTOCOL = 2

Node = dict[str, Any]


def pack(value: Any) -> tuple[dict[str, bytes], list[str]]:
    """Return the members that store a value, and the names in them that a reader must trust."""
    from skops.io import dumps

    with ZipFile(io.BytesIO(dumps(value))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    schema = _with_equal_repeats(members[_SCHEMA])
    # skops numbers objects and files by their addresses in memory.
    numbers: dict[int, int] = {}
    files: dict[str, str] = {}
    for node in _nodes(schema):
        if stable := stable_name(node["__loader__"], node["__module__"], node["__class__"]):
            node["__module__"], _, node["__class__"] = stable.rpartition(".")
        if "__id__" in node:
            node["__id__"] = numbers.setdefault(node["__id__"], len(numbers) + 1)
        if old := node.get("file"):
            node["file"] = files.setdefault(old, f"{len(files) + 1}.{old.rpartition('.')[2]}")
    renamed = {new: members[old] for old, new in files.items()}
    return {_SCHEMA: json.dumps(schema).encode(), **renamed}, _foreign_names(schema)


def unpack(members: dict[str, bytes], trusted: Iterable[Any] | str, path: object) -> Any:
    """Rebuild what `pack` stored. Nothing is imported or built unless every name is allowed."""
    from skops.io import loads

    granted = _names_of(trusted)
    try:
        schema = json.loads(members[_SCHEMA])
        _check_structure(schema, members)
        foreign = _foreign_names(schema)
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise damaged(path, f"{type(error).__name__}: {error}") from error
    if untrusted := [name for name in foreign if name not in granted]:
        raise ValueError(
            f"{path} holds types that are not trusted: {', '.join(untrusted)[:1000]}. Opening it "
            "would run their code. If you know them and trust the file, name each with --trust "
            "(trusted= in Python). A type of sklearn_eegdyn may be from a newer release: upgrade."
        )

    names = set(foreign)
    for node in _nodes(schema):
        if home := ALLOWED.get((node["__loader__"], _name(node))):
            node["__module__"], node["__class__"] = home
            names.add(_name(node))
    archive = zipped({**members, _SCHEMA: json.dumps(schema).encode()})
    try:
        # Whether another version of scikit-learn matters is for the probe to say.
        with warnings.catch_warnings(action="ignore", category=InconsistentVersionWarning):
            value = loads(archive, trusted=sorted(names))
        settle(value)
    except Exception as error:
        if foreign and isinstance(error, ImportError | AttributeError):
            raise ValueError(
                f"{path} needs code that Python cannot find ({error}). Install it, or put its "
                "folder on PYTHONPATH. Lambdas and classes inside functions cannot be stored."
            ) from error
        raise damaged(path, f"{type(error).__name__}: {error}") from error
    return value


def _with_equal_repeats(text: bytes) -> Node:
    """Parse a schema. skops writes a shared object anew each time, with new numbers inside it."""
    first: dict[int, Node] = {}

    def unify(item: Node) -> Node:
        if item.get("__loader__") == "JsonNode":
            del item["__id__"]  # Whether equal numbers or strings are one object is chance.
        return first.setdefault(item["__id__"], item) if "__id__" in item else item

    return json.loads(json.dumps(json.loads(text, object_hook=unify)))


def _nodes(schema: Any) -> Iterator[Node]:
    """Yield all that skops could take for a stored object, at any depth."""
    pending = [schema]
    while pending:
        item = pending.pop()
        if isinstance(item, dict):
            if "__loader__" in item or "__id__" in item:
                yield item
            pending += item.values()
        elif isinstance(item, list):
            pending += item


def _name(node: Node) -> str:
    return f"{node['__module__']}.{node['__class__']}"


def _foreign_names(schema: Node) -> list[str]:
    names = set()
    for node in _nodes(schema):
        if (node["__loader__"], _name(node)) not in ALLOWED:
            names.add(_name(node))
        if node["__loader__"] == "MethodNode":
            names.add(f"{_name(node['content']['obj'])}.{node['content']['func']}")
    return sorted(names)


def _names_of(trusted: Iterable[Any] | str) -> set[str]:
    items = [trusted] if isinstance(trusted, str) or callable(trusted) else trusted
    try:
        return {i if isinstance(i, str) else f"{i.__module__}.{i.__name__}" for i in items or ()}
    except (AttributeError, TypeError):
        raise ValueError(
            f"trusted must list classes, functions or their full names, not {trusted!r}."
        ) from None


def _check_structure(schema: Node, members: dict[str, bytes]) -> None:
    """Raise if building the objects would take far more time or memory than the file's size."""
    if schema["protocol"] < _OLDEST_PROTOCOL:
        raise ValueError("its protocol is older than any model file")
    first: dict[Any, Node] = {}
    owners: dict[str, Any] = {}
    for node in _nodes(schema):
        # skops writes a shared object out in full each time, but reads only the first.
        identity = node.get("__id__") or ("unnumbered", id(node))
        if first.setdefault(identity, node) is not node and first[identity] != node:
            raise ValueError("two different objects have one number")
        if "file" in node:
            if owners.setdefault(node["file"], identity) != identity:
                raise ValueError("two objects share one member")
            if node["__loader__"] == "NdArrayNode":
                _check_array(members[node["file"]])


def _check_array(content: bytes) -> None:
    file = io.BytesIO(content)
    if np.lib.format.read_magic(file) != (1, 0):
        raise ValueError("an array has an unknown header")
    shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    if dtype.hasobject or math.prod(shape) * max(dtype.itemsize, 1) > len(content):
        raise ValueError("an array is not what its header says")
