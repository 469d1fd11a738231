"""The parameters that several pairwise measures take, and what follows from them."""

from ..._utils import check_integer, check_positive, too_short
from .._core import MAX_SAMPLES, Parameter, Settings, integer, optional

EMBEDDING = (
    integer("dimension", 3, 1, "The number of coordinates of the delay embedding."),
    integer("delay", 1, 1, "The samples between two coordinates of the embedding."),
)
LONGEST_SIGNAL = Parameter(
    "max_samples",
    MAX_SAMPLES,
    optional(check_integer),
    "int or None",
    "Longer signals are refused, since the time grows with the square of the length.",
)
TEMPLATES = (
    integer("entropy_dimension", 2, 1, "The length of a template."),
    Parameter(
        "tolerance",
        0.2,
        check_positive,
        "float",
        "How close templates must be, in standard deviations.",
    ),
    LONGEST_SIGNAL,
)


def span(settings: Settings) -> int:
    """Return the samples from an embedded point's first coordinate to its last."""
    return (settings.dimension - 1) * settings.delay


def why_short(settings: Settings, n_times: int, excluded: int, followed: int = 0) -> str:
    """Say why no pair is left beside ``excluded`` points and ``followed`` steps."""
    least = span(settings) + followed + 2
    cause = too_short(least + excluded, n_times)
    return cause if n_times < least else f"the Theiler window leaves no neighbour ({cause})"
