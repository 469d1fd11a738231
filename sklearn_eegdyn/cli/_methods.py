"""The options that choose methods and change their parameters."""

import argparse
from collections.abc import Callable
from typing import Any

from ..datasets import EEGDataset
from ..evaluation import (
    ConfiguredMethods,
    check_method_name,
    configure_methods,
    parse_setting,
)
from ..pipelines import METHOD_NAMES

_CHOICES = f"{', '.join(METHOD_NAMES)}, or mymodule:build for an estimator of your own"


def add_methods_arguments(group: Any) -> None:
    """Add ``--methods A,B`` and ``--set`` to a parser or a group of its arguments."""
    group.add_argument(
        "--methods",
        type=as_argument(_method_names),
        metavar="A,B",
        help=f"any of {_CHOICES} (default: all that are built in)",
    )
    add_set_argument(group, "; METHOD:step__parameter=value is for one method alone")


def add_method_arguments(group: Any, default: str | None = None) -> None:
    """Add ``--method NAME``, which is required unless it has a default, and ``--set``."""
    group.add_argument(
        "--method",
        required=default is None,
        default=default,
        type=as_argument(check_method_name),
        metavar="NAME",
        help=f"one of {_CHOICES}" + (" (default: %(default)s)" if default else ""),
    )
    add_set_argument(group)


def choose_methods(args: argparse.Namespace, dataset: EEGDataset) -> ConfiguredMethods:
    """Return the methods of ``--methods`` or ``--method`` with ``--set`` applied, and a record."""
    return configure_methods(
        args.methods if "methods" in args else args.method,
        dataset,
        args.settings,
        n_jobs=getattr(args, "jobs", None),
        random_state=getattr(args, "seed", 0),
    )


def add_set_argument(group: Any, more_help: str = "") -> None:
    """Add ``--set`` alone; ``args.settings`` is then a list of ``name=value``, or None."""
    group.add_argument(
        "--set",
        dest="settings",
        action="append",
        type=as_argument(_setting),
        metavar="step__parameter=value",
        help=f"change a parameter, such as select__k=10; may be repeated{more_help}",
    )


def as_argument(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """Keep the message of a ValueError, which argparse would replace with its own."""

    def convert(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error).rstrip(".")) from None

    return convert


def _method_names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",") if name.strip()] or [text]
    return list(dict.fromkeys(map(check_method_name, names)))


def _setting(text: str) -> str:
    parse_setting(text)
    return text
