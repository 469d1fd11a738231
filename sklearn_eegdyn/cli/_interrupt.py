"""A Ctrl-C that no library can swallow."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_REPEAT_SECONDS = 0.5


class _Interrupt(BaseException):
    """Not a KeyboardInterrupt, which scikit-learn's MLP takes as leave to go on half-trained."""


@contextmanager
def insistent_interrupt() -> Iterator[None]:
    """Repeat an interrupt until it ends the block, and then raise KeyboardInterrupt.

    One that arrives while Numba compiles is dropped, or turned into another error, which an
    evaluation would record as one method's failure before going on.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    ended = threading.Event()
    report_unraisable = sys.unraisablehook

    def repeat() -> None:
        while not ended.wait(_REPEAT_SECONDS):
            _thread.interrupt_main()

    repeater = threading.Thread(target=repeat, daemon=True)

    def interrupt(*details: Any) -> None:
        if repeater.ident is None:
            sys.unraisablehook = lambda unraisable: None
            repeater.start()
        # Let the cleaning up that an earlier one began run to its end.
        if not ended.is_set() and not _is_unwinding():
            raise _Interrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        ended.set()
        if interrupted := repeater.ident is not None:
            repeater.join()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = report_unraisable
        if interrupted:
            raise KeyboardInterrupt


def _is_unwinding() -> bool:
    error = sys.exception()
    while error is not None and not isinstance(error, _Interrupt):
        error = error.__context__
    return error is not None
