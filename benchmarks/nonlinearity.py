"""Whether the surrogate test and the scaling fits tell simulated chaos from linear noise."""

import numpy as np
from scipy.stats import binom

from sklearn_eegdyn import measures

from . import _systems
from ._harness import Row, real_eeg

#: The correlation dimension, and the largest Lyapunov exponent per sample (Sprott, 2003).
CHAOS = {
    "Lorenz": (_systems.lorenz, 2.068, 0.9056 * _systems.LORENZ_STEP),
    "Rössler": (_systems.roessler, 1.991, 0.0714 * _systems.ROESSLER_STEP),
    "Hénon": (_systems.henon, 1.220, 0.4192),
}
DISTORTIONS = {"as it is": np.positive, "cubed": lambda x: x**3, "through exp": np.exp}
FITS = {"Dimension": measures.fit_correlation_dimension, "Exponent": measures.fit_lyapunov_exponent}
_TESTED_TIMES, _FITTED_TIMES = 1000, 20_000


def _noises(n_signals: int, n_times: int, seed: int) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(seed)
    drawn = [_systems.linear_noise(n_times, rng) for _ in range(n_signals)]
    return {kind: np.array([one[kind] / one[kind].std() for one in drawn]) for kind in drawn[0]}


def _rejected(signals: np.ndarray, name: str, **options: bool) -> int:
    test = measures.surrogate_test(signals, name, n_surrogates=39, random_state=0, **options)
    return int((test.pvalue <= 0.05).sum())


def _false_rejections(work: str, signals: np.ndarray, name: str) -> Row:
    count, n = _rejected(signals, name), len(signals)
    # What a test at exactly 5 % stays within, 199 times in 200.
    most = int(binom.ppf(0.995, n, 0.05))
    return Row(f"{name}, {work}", f"{count} of {n} ({count / n:.1%})", f"≤ {most}", count <= most)


def rejections() -> list[Row]:
    rng, rows = np.random.default_rng(0), []
    for system in ("Hénon", "Lorenz"):
        signals = np.array([CHAOS[system][0](_TESTED_TIMES, rng) for _ in range(40)])
        count = _rejected(signals, "SpEn")
        rows.append(Row(f"SpEn, {system}", f"{count} of 40", "≥ 38", count >= 38))
    noises = _noises(100, _TESTED_TIMES, seed=4)
    for how, distort in DISTORTIONS.items():
        rows += [_false_rejections(f"{k}, {how}", distort(x), "SpEn") for k, x in noises.items()]
    mixed = np.vstack(
        [distort(x[:15]) for distort in DISTORTIONS.values() for x in noises.values()]
    )
    rows += [_false_rejections("all kinds of noise", mixed, name) for name in ("PeEn", "LZC", "CD")]
    plain = _rejected(noises["autoregressive"][:40] ** 3, "SpEn", undistort=False)
    return [*rows, Row("SpEn, autoregressive, cubed, with undistort=False", f"{plain} of 40")]


def _span(errors: np.ndarray) -> str:
    span, missing = f"{np.nanmin(errors):+.0%} to {np.nanmax(errors):+.0%}", np.isnan(errors).sum()
    return f"{span}; {missing} without a region" if missing else span


def fits() -> list[Row]:
    rng, rows = np.random.default_rng(6), []
    for system, (simulate, *truths) in CHAOS.items():
        signals = [simulate(_FITTED_TIMES, rng) for _ in range(10)]
        noise = np.random.default_rng(7).normal(size=np.shape(signals))
        noisy = signals + 0.01 * np.std(signals) * noise
        for (what, fit), truth in zip(FITS.items(), truths, strict=True):
            errors = fit(signals).slope / truth - 1
            met = bool((np.abs(errors) <= 0.15).all())
            rows.append(Row(f"{what} of {system}, 10 runs", _span(errors), "within 15 %", met))
            rows.append(Row("The same with 1 % of noise", _span(fit(noisy).slope / truth - 1)))
    others = {"linear noise": np.vstack([*_noises(25, 4000, seed=5).values()])}
    others["EEG"] = real_eeg(50, 4000)
    for kind, signals in others.items():
        for what, fit in FITS.items():
            found = np.isfinite(fit(signals, on_undefined="ignore").slope).sum()
            rows.append(Row(f"{what}: regions found in {kind}", f"{found} of {len(signals)}"))
    return rows


def run() -> list[Row]:
    return [*rejections(), *fits()]
