"""The options that filter and clean the recordings as they are read."""

import argparse


def add_preparation_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options as a group of their own."""
    group = parser.add_argument_group("filtering and cleaning")
    group.add_argument(
        "--band",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="filter each recording to this band in Hz before it is cut",
    )
    group.add_argument("--resample", type=float, metavar="HZ", help="bring all files to this rate")
    group.add_argument(
        "--notch",
        type=_notch,
        nargs="?",
        const="auto",
        metavar="HZ",
        help="remove mains hum and its harmonics (default: at 50 or 60 Hz, as found)",
    )
    group.add_argument(
        "--reference", choices=("average",), help="subtract the mean of the channels"
    )
    for name, text in {
        "interpolate": "replace each recording's bad channels from the others",
        "reject": "leave out rows with flat or clipped stretches, bursts, muscle or a BAD mark",
        "clean": "--notch, --interpolate and --reject",
    }.items():
        group.add_argument(f"--{name}", action="store_const", const=True, help=text)


def _notch(text: str) -> str | float | list[float]:
    try:
        if "," in text:
            return [float(part) for part in text.split(",") if part.strip()]
        return text if text == "auto" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be auto or a frequency such as 50, not {text!r}; PATH goes before --notch"
        ) from None
