"""One sampling rate from the header, the time stamps, the device and the user."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...._utils import check_positive, count, some
from ..._files import Doubt
from ._clock import Clock, measure_clock
from ._stamps import Stamps

_USUAL_RATES = np.array(
    [100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 1600, 2000, 2048]
)
_PLAUSIBLE_HERTZ = (16, 50_000)
_SECONDS_IN_UNITS = np.array([1, 1e-3, 1e-6, 1e-9, 60, 86400])
_TOLERANCE = 0.02
# Stamps can hide this share of lost samples, if they are uneven or were smoothed.
_MOST_HIDDEN_LOSS = 0.1
# The same for a known device. muse-lsl spreads its stamps evenly over any dropout.
_MOST_LOSS_OF_A_DEVICE = 0.4


class Timing(NamedTuple):
    """A rate, the seconds missing before samples, and whether time stamps vouch for those."""

    sfreq: float
    jumps: dict[int, float]
    stamped: bool
    notes: list[str]


def settle_rate(stated: float | None, given: float | None) -> float:
    """Return the sampling rate from what the file states and what the user gave."""
    if stated is None:
        if given is None:
            raise ValueError(
                "neither a header nor usable time stamps tell its sampling rate. "
                "Give it with --sfreq (sfreq= in Python)."
            )
        return float(given)
    check_positive("its sampling rate", stated)
    if given is not None and abs(given / stated - 1) > 1e-4:
        raise ValueError(
            f"the file is sampled at {stated:g} Hz, not at the {given:g} Hz given. "
            "Leave out --sfreq; --resample changes the rate."
        )
    return float(given or stated)


def settle_timing(
    columns: Iterable[Stamps],
    stated: float | None,
    given: float | None,
    place: Callable[[int], str],
    device_rates: Sequence[float] = (),
) -> Timing:
    """Return the rate and the losses by the first usable stamps; ``place`` names a sample."""
    if stated is not None:
        stated = settle_rate(stated, given)
    unusable, disorder = None, []
    for stamps in columns:
        if found := _check_order(stamps):
            disorder = found
            continue
        clock = _measure(stamps, stated or given)
        if clock is None:
            continue
        nominal = [stated] if stated else [*device_rates]
        rate = _round_rate(clock, nominal, given)
        if rate is not None and device_rates and not stated:
            rate = _rate_of_device(rate, device_rates, given)
        if rate is not None and _is_usable(rate, stated, given):
            timing = _timing(clock, rate, stated, given, place)
            if device_rates and not (stated or given) and rate not in device_rates:
                note = f"The device does not record at {rate:g} Hz. Was the file resampled?"
                timing.notes.append(Doubt(note))
            return timing
        # Whole numbers without a unit may as well count samples.
        if clock.doubt < 0.2 and (stamps.sure or (np.nan_to_num(stamps.seconds) % 1).any()):
            unusable = unusable or (clock, stamps.sure)
    notes = disorder if unusable is None else _object(*unusable, stated, given)
    return Timing(settle_rate(stated, given), {}, False, notes)


def _check_order(stamps: Stamps) -> list[str]:
    """Raise if the stamps run backwards, and return a note if they go to and fro."""
    steps = np.diff(stamps.seconds)
    n_back, n_on = np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)
    cure = "Sort the rows by time."
    if n_back < max(len(steps) / 4, 8):
        return []
    if n_back > 9 * n_on:
        raise ValueError(f"its time stamps run backwards. {cure}")
    # Jitter goes to and fro as well, but stays near the line of the clock.
    if np.nanmedian(np.abs(steps)) < (np.nanmax(stamps.seconds) - np.nanmin(stamps.seconds)) / 20:
        return []
    return [Doubt(f"The time stamps are in no order, so neither may the samples be. {cure}")]


def _rate_of_device(rate: float, rates: Sequence[float], given: float | None) -> float:
    """Return the device's rate if the one measured can be that with samples lost."""
    if rate in rates or (rate in _USUAL_RATES and given not in rates) or rate == given:
        return rate
    above = [own for own in rates if 1 - _MOST_LOSS_OF_A_DEVICE < rate / own < 1]
    return float(given if given in above else min(above, default=rate))


def _measure(stamps: Stamps, expected: float | None) -> Clock | None:
    clock = measure_clock(stamps.seconds)
    if clock is None or stamps.sure or expected is None:
        return clock
    misfits = np.abs(np.log(clock.rate / _SECONDS_IN_UNITS / expected))
    if misfits.argmin() and misfits.min() < _MOST_HIDDEN_LOSS:
        return measure_clock(stamps.seconds * _SECONDS_IN_UNITS[misfits.argmin()])
    return clock


def _round_rate(clock: Clock, nominal: list[float], given: float | None) -> float | None:
    """Return the rate that the device was set to, if the stamps are good enough to tell."""
    rate, doubt = clock.rate, clock.doubt
    usual = float(_USUAL_RATES[np.abs(_USUAL_RATES - rate).argmin()])
    # A headset's clock drifts from that of the computer which stamps the arrivals.
    is_usual = abs(usual / rate - 1) <= doubt + (0.001 if clock.even else 0.005)
    if given and not clock.even and not is_usual:
        nominal = [*nominal, given]
    if nominal and doubt < 0.1 and not (is_usual and clock.even and doubt < 0.001):
        nearest = min(nominal, key=lambda other: abs(np.log(other / rate)))
        if -_MOST_HIDDEN_LOSS - doubt <= rate / nearest - 1 <= _TOLERANCE + doubt:
            return float(nearest)
    if doubt > _TOLERANCE:
        return given if given and abs(given / rate - 1) <= doubt < 0.1 else None
    if is_usual:
        return usual
    return float(round(rate) if abs(round(rate) / rate - 1) <= doubt + 1e-6 else round(rate, 3))


def _is_usable(rate: float, stated: float | None, given: float | None) -> bool:
    if expected := stated or given:
        return abs(expected - rate) <= _TOLERANCE * rate
    return _PLAUSIBLE_HERTZ[0] <= rate <= _PLAUSIBLE_HERTZ[1]


def _timing(
    clock: Clock,
    rate: float,
    stated: float | None,
    given: float | None,
    place: Callable[[int], str],
) -> Timing:
    sfreq, notes = float(stated or given or rate), []
    if not (stated or given):
        notes.append(f"The rate of {sfreq:g} Hz comes from the time stamps.")
        if not clock.even and sfreq not in _USUAL_RATES:
            notes.append(
                Doubt(
                    "That is no usual rate. If samples were lost, give the true one with --sfreq."
                )
            )
    if (hidden := 1 - clock.rate / sfreq) > 0.01 + clock.doubt:
        notes.append(
            Doubt(
                f"By the time stamps about {hidden:.1%} of the samples were lost, but not where; "
                "times from the start of the file come out that much too short."
            )
        )
    if clock.bad:
        notes.append(
            f"Ignored {count(len(clock.bad), 'time stamp')}, missing or out of line: "
            f"{some(map(place, clock.bad[:5]), 5)}{', ...' * (len(clock.bad) > 5)}."
        )
    return Timing(sfreq, clock.jumps, True, notes)


def _object(clock: Clock, sure: bool, stated: float | None, given: float | None) -> list[str]:
    """Raise or warn where the stamps are plain, but their rate is not the one to be used."""
    slow = clock.rate < _PLAUSIBLE_HERTZ[0]
    rate = _round_rate(clock, [], None) or clock.rate
    shown = f"{(round(rate, 1) or rate) if slow else round(rate, 2):g} Hz"
    if expected := stated or given:
        if abs(expected / clock.rate - 1) <= _TOLERANCE + 3 * clock.doubt * (clock.doubt > 0.02):
            return []
    elif not (slow and sure):
        return []
    if stated:
        note = f"The header says {stated:g} Hz, which was used, but the time stamps show {shown}."
        return [Doubt(note)] if sure or not slow else []
    cure = "Leave out --sfreq; --resample changes the rate."
    if slow:
        cure = "That is too slow for EEG: record or export every sample, not one now and then."
        cure += "" if sure else " If they are not seconds, put the unit in the column's name."
    against = f", not the {given:g} Hz given" if given else ""
    raise ValueError(f"its time stamps show {shown}{against}. {cure}")
