"""A bank of Gabor filters, and the features of Nasehi and Pourghassem (2012)."""

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from ..._utils import Measured, check_choice, check_integer, check_positive
from .._core import Batch, apply_measure, as_real_array, batches
from ._filter_energy import filtered_energy, power_gains, without_mean

SUMS = ("both", "directions", "none")
OUTPUTS = ("spectrum", "energy")

# A kernel ends where alpha * t reaches this: its envelope is then about 1e-7.
_REACH = 4.0


class Bank(NamedTuple):
    """The checked settings of a bank."""

    sfreq: float
    #: The centre of each scale in Hz, and its shift in samples.
    centres: tuple[float, ...]
    shifts: tuple[int, ...]
    n_directions: int
    bandwidth: float
    sum_over: str

    def kernels(self) -> NDArray[np.complex128]:
        """Return all kernels, (n_scales, n_directions, length)."""
        centres, shifts = np.array(self.centres)[:, None], np.array(self.shifts)[:, None]
        half_width = centres * math.tanh(self.bandwidth * math.log(2) / 2)
        alpha = math.pi * half_width / math.sqrt(math.log(2))
        reach = math.ceil(_REACH * self.sfreq / alpha.min()) + max(self.shifts)
        time = (np.arange(-reach, reach + 1) - shifts) / self.sfreq
        envelope = np.exp(-((alpha * time) ** 2))
        waves = envelope / envelope.sum(axis=1, keepdims=True) * np.exp(2j * np.pi * centres * time)
        phases = np.pi * np.arange(self.n_directions) / self.n_directions
        return waves[:, None] * np.exp(1j * phases)[:, None]

    def summed(self) -> NDArray[np.complex128]:
        """Return the kernels that are applied, (n_filters, length)."""
        axes = {"both": (0, 1), "directions": (1,), "none": ()}[self.sum_over]
        kernels = self.kernels()
        return kernels.sum(axis=axes).reshape(-1, kernels.shape[-1])

    def filters(self) -> list[tuple[str, float]]:
        """Name each of `summed`, and give its lowest centre."""
        if self.sum_over == "both":
            return [("SD", min(self.centres))]
        scales = [
            (f"t{shift}" if any(self.shifts) else f"{centre:g}Hz", centre)
            for centre, shift in zip(self.centres, self.shifts, strict=True)
        ]
        if self.sum_over == "directions":
            return scales
        return [(f"{name}_d{d}", hz) for name, hz in scales for d in range(self.n_directions)]


def check_bank(
    sfreq: float,
    *,
    sum_over: str,
    bank: str = "octave",
    frequency: float = 2.0,
    n_scales: int = 5,
    n_directions: int = 8,
    bandwidth: float = 1.0,
) -> Bank:
    """Return the settings of a bank that fits below the Nyquist frequency."""
    sfreq, frequency = check_positive("sfreq", sfreq), check_positive("frequency", frequency)
    steps = range(check_integer("n_scales", n_scales))
    literal = check_choice("bank", bank, ("octave", "literal")) == "literal"
    centres = tuple(frequency if literal else frequency * 2**step for step in steps)
    if centres[-1] >= sfreq / 2:
        raise ValueError(
            f"The Gabor scale at {centres[-1]:g} Hz is not below the Nyquist frequency of "
            f"{sfreq / 2:g} Hz. Lower frequency or n_scales."
        )
    return Bank(
        sfreq,
        centres,
        tuple(step if literal else 0 for step in steps),
        check_integer("n_directions", n_directions),
        check_positive("bandwidth", bandwidth),
        check_choice("sum_over", sum_over, SUMS),
    )


@lru_cache(maxsize=4)
def _frequency_responses(bank: Bank, n_times: int) -> NDArray[np.complex128]:
    """The spectra of the kernels centred on sample 0, so a response lines up with its signal."""
    kernels = bank.summed()
    middle = kernels.shape[1] // 2
    reach = min(middle, n_times - 1)
    padded = np.zeros((len(kernels), fft.next_fast_len(n_times + reach, real=True)), dtype=complex)
    padded[:, np.arange(-reach, reach + 1)] = kernels[:, middle - reach : middle + reach + 1]
    return fft.fft(padded)


@lru_cache(maxsize=4)
def _gains(bank: Bank, n_times: int) -> NDArray[np.float64]:
    return power_gains(bank.summed(), n_times)


def _responses(signals: NDArray[np.float64], bank: Bank) -> Iterator[NDArray[np.complex128]]:
    """Yield the signals' convolution with each filter in turn."""
    n_times = signals.shape[1]
    filters = _frequency_responses(bank, n_times)
    spectra = fft.fft(signals, filters.shape[1])
    for response in filters:
        yield fft.ifft(spectra * response, overwrite_x=True)[:, :n_times]


def measure_gabor(batch: Batch, bank: Bank, output: str, log: bool) -> Measured:
    signals, n_times = without_mean(batch), batch.n_times
    if output == "energy":
        values = filtered_energy(signals, _gains(bank, n_times))
    else:
        spectra = [np.abs(fft.rfft(np.abs(response))) for response in _responses(signals, bank)]
        values = np.hstack(spectra) / n_times
    unresolved = [n_times * centre < bank.sfreq for _, centre in bank.filters()]
    return batch.measured(
        np.log(values) if log else values,
        (
            np.repeat(unresolved, values.shape[1] // len(unresolved)),
            "the signal is too short for one period of a Gabor scale",
        ),
    )


def gabor_bank(
    sfreq: float,
    *,
    bank: str = "octave",
    frequency: float = 2.0,
    n_scales: int = 5,
    n_directions: int = 8,
    bandwidth: float = 1.0,
) -> NDArray[np.complex128]:
    """The kernels exp(-α² (t - t0)²) exp(i (2π f (t - t0) + φ)), each with a gain of one at f.

    Parameters
    ----------
    sfreq : float
        The sampling rate in Hz.
    bank : {"octave", "literal"}
        In the octave bank f doubles from scale to scale. In the literal one, eq. 3 of Nasehi and
        Pourghassem (2012) as printed, f stays and t0 moves by one sample.
    frequency : float
        f of the first scale, in Hz.
    n_scales, n_directions : int
        The number of scales, and of phases φ = π d / ``n_directions``.
    bandwidth : float
        The octaves between the two frequencies at which the gain is one half. This sets α.

    Returns
    -------
    complex ndarray of shape (n_scales, n_directions, length)
        The length is odd, and t = 0 is in the middle.

    Examples
    --------
    >>> gabor_bank(128).shape
    (5, 8, 409)
    """
    return check_bank(
        sfreq,
        sum_over="none",
        bank=bank,
        frequency=frequency,
        n_scales=n_scales,
        n_directions=n_directions,
        bandwidth=bandwidth,
    ).kernels()


def gabor_transform(
    x: ArrayLike, *, sfreq: float, sum_over: str = "both", **bank: Any
) -> NDArray[np.complex128]:
    """Convolve signals with Gabor kernels, or with sums of them, which takes fewer convolutions.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis, taken to be zero beyond their ends.
    sfreq : float
        The sampling rate in Hz.
    sum_over : {"both", "directions", "none"}
        Over what the kernels are summed: by default that leaves 1, 5 or 40 filters.
    **bank
        The keywords of :func:`gabor_bank`.

    Returns
    -------
    complex ndarray of shape (..., n_filters, n_times)
        With ``"both"``, its magnitude is the GaborSD of Nasehi and Pourghassem (2012, eq. 4).

    Examples
    --------
    >>> gabor_transform(np.ones((3, 256)), sfreq=128, sum_over="directions").shape
    (3, 5, 256)
    """
    settings, array = check_bank(sfreq, sum_over=sum_over, **bank), as_real_array(x)
    result = np.empty((*array.shape[:-1], len(settings.filters()), array.shape[-1]), dtype=complex)
    start = 0
    for batch in batches(array):
        rows = result.reshape(-1, *result.shape[-2:])[start : start + batch.n_signals]
        for column, response in enumerate(_responses(batch.original, settings)):
            rows[:, column] = response
        start += batch.n_signals
    return result


def gabor_features(
    x: ArrayLike,
    *,
    sfreq: float,
    sum_over: str = "both",
    output: str = "spectrum",
    log: bool = False,
    on_undefined: str = "warn",
    **bank: Any,
) -> Any:
    """Describe the magnitude of the :func:`gabor_transform` of signals less their mean.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    sfreq : float
        The sampling rate in Hz.
    sum_over : {"both", "directions", "none"}
        Over what the kernels are summed.
    output : {"spectrum", "energy"}
        For each filter, the ``n_times // 2 + 1`` DFT magnitudes of the response's magnitude, or
        the sum of its squares with the tails beyond the signal's ends. Both are divided by
        ``n_times``.
    log : bool
        Whether to take the natural logarithm.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.
    **bank
        The keywords of :func:`gabor_bank`.

    Returns
    -------
    ndarray of shape (..., n_features)
        All values of the first filter, then of the second.

    Examples
    --------
    >>> sine = np.sin(2 * np.pi * 8 * np.arange(512) / 128)
    >>> int(gabor_features(sine, sfreq=128, sum_over="directions", output="energy").argmax())
    2
    """
    measure = partial(
        measure_gabor,
        bank=check_bank(sfreq, sum_over=sum_over, **bank),
        output=check_choice("output", output, OUTPUTS),
        log=bool(log),
    )
    return apply_measure("gabor_features", x, measure, on_undefined)
