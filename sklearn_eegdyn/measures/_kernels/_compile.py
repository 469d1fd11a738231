"""The one way in which kernels are compiled."""

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numba
import xxhash
from numba.core import compiler, event

_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _read(path: Path) -> tuple[bytes, list[Path]]:
    """Return a module's source, and the files that it imports by a relative name."""
    source, imported = path.read_bytes(), []
    for dots, module, names in _RELATIVE_IMPORT.findall(source):
        stem = path.parents[len(dots) - 1].joinpath(*module.decode().split("."))
        if stem.is_dir():
            imported += [stem / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
            imported.append(stem / "__init__.py")
        else:
            imported.append(stem.with_suffix(".py"))
    return source, [file for file in imported if file.is_file()]


@cache
def _sources(file: str) -> bytes:
    """Join the source of a module and of all that it imports, directly or not."""
    # An archive has no files to read, and Numba notices a change anywhere in it.
    paths = [Path(file)] if Path(file).is_file() else []
    for path in paths:
        paths += [other for other in dict.fromkeys(_read(path)[1]) if other not in paths]
    return b"".join(_read(path)[0] for path in paths)


def _refusing(function: Callable[..., Any]) -> Any:
    @wraps(function)
    def refuse(*args: Any) -> None:
        raise ValueError(
            "NUMBA_DISABLE_JIT is set, but this measure is written in vector instructions, which "
            "Python cannot run. Unset the variable, or set it to 0."
        )

    return refuse


class _LeanCompiler(compiler.CompilerBase):
    """Numba's own, less two slow passes for what bare kernels lack: closures and array algebra."""

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        idle = ("InlineClosureLikes", "NopythonRewrites")
        pipeline.passes = [step for step in pipeline.passes if step[0].__name__ not in idle]
        pipeline.finalize()
        return [pipeline]


def _without_collection(compile: Callable[..., Any]) -> Callable[..., Any]:
    """The compiler makes so many objects that searching them for cycles slows it down."""

    def paused(signature: Any) -> Any:
        enabled = gc.isenabled()
        gc.disable()
        try:
            return compile(signature)
        finally:
            if enabled:
                gc.enable()

    return paused


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use, release the GIL, and keep the machine code on disk."""
    sources = _sources(function.__code__.co_filename)
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return _refusing(function) if re.search(rb"(?m)^from llvmlite", sources) else function
    # Numba watches only a kernel's own file. It names the cache after the function, so a name that
    # depends on the imported files makes an edit to any of them a miss.
    function.__qualname__ += f"_{xxhash.xxh32_hexdigest(sources)}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    try:
        dispatcher = numba.njit(**{"cache": True, **options})(function)
    except RuntimeError:
        # Neither the package's folder nor the user's cache folder can be written.
        dispatcher = numba.njit(**options)(function)
    dispatcher.compile = _without_collection(dispatcher.compile)
    return dispatcher


def bare_kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Like `kernel`, for code that is handed all its arrays. It compiles much faster."""
    return kernel(function, _nrt=False, pipeline_class=_LeanCompiler, **options)


def subroutine(function: Callable[..., Any]) -> Any:
    """Like `bare_kernel`, for code that only kernels call."""
    return bare_kernel(function, no_cpython_wrapper=True, cache=False)


def summing_kernel(function: Callable[..., Any]) -> Any:
    """Like `kernel`, but sums may be reordered, so that they use vector instructions."""
    return kernel(function, fastmath={"reassoc"})


class _FirstCompilation(event.Listener):
    def __init__(self, notify: Callable[[], object]) -> None:
        self.pending = [notify]

    def on_start(self, event: Any) -> None:
        if self.pending and event.data["dispatcher"].py_func.__module__.startswith(__package__):
            self.pending.pop()()

    def on_end(self, event: Any) -> None:
        pass


@contextmanager
def when_compiling(notify: Callable[[], object]) -> Iterator[None]:
    """Call ``notify`` once, just before the first kernel that is not on disk yet is compiled."""
    with event.install_listener("numba:compile", _FirstCompilation(notify)):
        yield
