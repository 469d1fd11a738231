"""A Ctrl-C, or a request to terminate, that no library can swallow."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_REPEAT_SECONDS = 0.5
# Each signal with the handler that it has unless someone chose another. Windows has no SIGHUP.
_SIGNALS: dict[signal.Signals, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
    getattr(signal, "SIGHUP", signal.SIGTERM): signal.SIG_DFL,
}


class _Interrupt(BaseException):
    """Not a KeyboardInterrupt, which scikit-learn's MLP takes as leave to go on half-trained."""


@contextmanager
def insistent_interrupt() -> Iterator[None]:
    """Repeat an interrupt until it ends the block, and then raise KeyboardInterrupt.

    One that arrives while Numba compiles is dropped, or turned into another error, which an
    evaluation would record as one method's failure before going on. SIGTERM and SIGHUP unwind the
    block too, so that workers stop and temporary files go, and end in the shell's status for them.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    taken = [number for number, default in _SIGNALS.items() if signal.getsignal(number) == default]
    received: list[signal.Signals] = []
    ended = threading.Event()
    report_unraisable = sys.unraisablehook

    def repeat() -> None:
        while not ended.wait(_REPEAT_SECONDS):
            _thread.interrupt_main(received[0])

    repeater = threading.Thread(target=repeat, daemon=True)

    def interrupt(number: int, frame: Any) -> None:
        received.append(signal.Signals(number))
        if len(received) == 1:
            sys.unraisablehook = lambda unraisable: None
            repeater.start()
        # Let the cleaning up that an earlier one began run to its end.
        if not ended.is_set() and not _is_unwinding():
            raise _Interrupt

    for number in taken:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        ended.set()
        if received:
            repeater.join()
        for number in taken:
            signal.signal(number, _SIGNALS[number])
        sys.unraisablehook = report_unraisable
        if received:
            raise (
                KeyboardInterrupt if received[0] == signal.SIGINT else SystemExit(128 + received[0])
            )


def _is_unwinding() -> bool:
    error = sys.exception()
    while error is not None and not isinstance(error, _Interrupt):
        error = error.__context__
    return error is not None
