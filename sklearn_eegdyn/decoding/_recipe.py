"""How the training data were made from recordings, so that a new one is treated alike."""

from dataclasses import dataclass, replace
from typing import Any, Self

from .._utils import check_channel_names, check_integer, check_positive
from ..datasets import EEGDataset, Hints, Preparation, window_samples


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The channels, rate and window of a model's input, and the steps that lead to it."""

    ch_names: list[str]
    sfreq: float
    n_times: int
    overlap: float
    preparation: Preparation
    #: What the user said of the training files, for new ones that say as little.
    hints: Hints

    def __post_init__(self) -> None:
        check_channel_names(self.ch_names, len(self.ch_names))
        check_positive("sfreq", self.sfreq)
        check_integer("n_times", self.n_times)
        window_samples(self.seconds, self.overlap, self.sfreq)

    @classmethod
    def of(cls, dataset: EEGDataset) -> Self:
        """Return the recipe that a data set was made by."""
        return cls(
            ch_names=list(dataset.ch_names),
            sfreq=float(dataset.sfreq),
            n_times=dataset.X.shape[-1],
            overlap=float(dataset.cutting.overlap) if dataset.cutting else 0.0,
            preparation=dataset.preparation or Preparation(),
            hints=dataset.hints or Hints(),
        )

    @property
    def seconds(self) -> float:
        """The length of a window."""
        return self.n_times / self.sfreq

    @property
    def step(self) -> int:
        """The samples from one window to the next."""
        return window_samples(self.seconds, self.overlap, self.sfreq)[1]

    @property
    def cleans(self) -> bool:
        """Whether a step depends on the faults that are found in a recording."""
        return self.preparation.interpolate or self.preparation.reject

    def with_overlap(self, overlap: float | None) -> Self:
        """Return the recipe with another overlap, if one is given."""
        return self if overlap is None else replace(self, overlap=overlap)

    def to_facts(self) -> dict[str, Any]:
        """Return plain values for JSON."""
        hints = {name: getattr(self.hints, name) for name in ("sfreq", "channels", "key", "unit")}
        return {
            "channels": self.ch_names,
            "sfreq": self.sfreq,
            "n_times": self.n_times,
            "overlap": self.overlap,
            "preparation": self.preparation.to_dict(),
            "hints": hints | {"sfreq": hints["sfreq"] and float(hints["sfreq"])},
        }

    @classmethod
    def from_facts(cls, facts: dict[str, Any]) -> Self:
        """Undo `to_facts`."""
        return cls(
            ch_names=[str(name) for name in facts["channels"]],
            sfreq=facts["sfreq"],
            n_times=facts["n_times"],
            overlap=facts["overlap"],
            preparation=Preparation.from_dict(facts["preparation"]),
            hints=Hints(**facts["hints"]),
        )
