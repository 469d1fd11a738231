"""What the user says about files that do not say it themselves."""

from dataclasses import dataclass

from ..._utils import check_positive
from ._units import volts_per


@dataclass(frozen=True, kw_only=True)
class Hints:
    """The options of ``read_recording``."""

    sfreq: float | None = None
    channels: list[str] | None = None
    key: str | None = None
    unit: str | None = None
    # The column of a text table that holds the labels, whatever it is called.
    target: str | None = None

    def __post_init__(self) -> None:
        if self.sfreq is not None:
            check_positive("sfreq", self.sfreq)
        if self.unit is not None and volts_per(self.unit) is None:
            raise ValueError(f"unit must be V, mV, uV or nV, not {self.unit!r}.")
