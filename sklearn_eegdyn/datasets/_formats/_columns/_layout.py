"""What each column is: EEG, a clock, a counter, a marker, or a fact about the trial."""

import re
from dataclasses import dataclass, field

import numpy as np

from .._channels import TIME_NAME, find_eeg, is_like_a_site, is_scalp, tidy_name, usual_case
from .._markers import MARKER_NAME
from .._units import volts_per
from ._devices import Device, recognise
from ._source import Columns

KEY_NAMES = {
    fact: re.compile(rf"(?i)({names})[ _.]?(s|id|ids|no|nr|num|number|name|code|idx|index)?")
    for fact, names in {
        "subject": "subject|subj|sub|participant|patient|person|user",
        "session": "session|sess|ses",
        "trial": "trial|epoch|segment",
        "stimulus": "stimulus|video",
        "label": r"(\w+[ _])?label|class|classes|condition|target|category|state|emotion|task|y",
    }.items()
}
_NAME_AND_UNIT = re.compile(r"(.*?)[\s_]*[(\[\s_]([^\s_()\[\]]+)[)\]]?")
# These name the person or the class only where no column says so more plainly.
_VAGUE_KEY_NAMES = {"subject": "id|name", "label": "group|diagnosis"}
_FEWEST_STAMPS = 32
_CHANNEL_COLUMN = re.compile(r"(?i)(ch|chan|channel|electrode|sensor)[ _.]?(name|position|label)?")


@dataclass(kw_only=True)
class Layout:
    """The columns' names and units, and their roles by position."""

    names: list[str]
    units: list[float | None]
    named: bool
    device: Device | None
    eeg: list[int]
    stamps: list[int] = field(default_factory=list)
    counter: int | None = None
    markers: list[int] = field(default_factory=list)
    keys: dict[str, int] = field(default_factory=dict)

    def take_labels_from(self, column: str) -> None:
        """Make the column of this name the label, or raise if there is none."""
        *keys, wanted = (re.sub(r"[\W_]+", "", name.casefold()) for name in (*self.names, column))
        if wanted not in keys:
            others = [name for at, name in enumerate(self.names) if at not in self.eeg]
            raise ValueError(
                f"it has no column {column} for --target, nor has a manifest, participants.tsv or "
                f"events.tsv. Beside its EEG it has {', '.join(others[:30]) or 'none'}."
            )
        at = self.keys["label"] = keys.index(wanted)
        self.eeg = [other for other in self.eeg if other != at]
        self.markers = [other for other in self.markers if other != at]


def find_layout(table: Columns) -> Layout:
    """Return the roles of the columns, by the device's layout or else by their names."""
    header = table.header or _exported_names(table)
    device = recognise(table, header)
    layout = _by_position(table, device) if header is None else _by_name(table, header, device)
    if device is not None and device.unit:
        layout.units = [unit or volts_per(device.unit) for unit in layout.units]
    elif re.search(r"(?i)openbci|microvolts|\b[uµμ]V\b", table.preamble):
        layout.units = [unit or volts_per("uV") for unit in layout.units]
    return layout


def _by_position(table: Columns, device: Device | None) -> Layout:
    columns = range(table.width)
    layout = Layout(
        names=[f"ch{at + 1}" for at in columns],
        units=[None] * table.width,
        named=False,
        device=device,
        eeg=[],
    )
    if device is None:
        texts = [at for at in columns if np.isnan(table.preview(at)).all()]
        clocks = [at for at in columns if _is_clock(table.preview(at), at in (0, columns[-1]))]
        layout.eeg = [at for at in columns if at not in texts + clocks] or [*columns]
        layout.stamps = [at for at in clocks + texts if at not in layout.eeg]
        return layout
    assert isinstance(device.eeg, range) and not isinstance(device.counter, str)
    layout.eeg, layout.counter = list(device.eeg), device.counter
    layout.stamps = [at for at in columns if at == device.stamps]
    layout.markers = [at for at in columns if at == device.marker]
    return layout


def _is_clock(values: np.ndarray, outermost: bool) -> bool:
    """Return whether the first values of a column without a name are time stamps."""
    if len(values) < _FEWEST_STAMPS or not np.mean(np.diff(values) >= 0) > 0.9:
        return False
    if any(1e9 * unit < np.median(values) < 5e9 * unit for unit in (1, 1e3, 1e6, 1e9)):
        return True
    line, step = np.linspace(values[0], values[-1], len(values), retstep=True)
    return bool(outermost and (values % 1).any() and np.abs(values - line).max() < step)


def _by_name(table: Columns, header: list[str], device: Device | None) -> Layout:
    names, units = map(list, zip(*map(_name_and_unit, header), strict=True))

    def matching(pattern: str | re.Pattern[str]) -> list[int]:
        pattern = re.compile(pattern, re.IGNORECASE) if isinstance(pattern, str) else pattern
        return [at for at, name in enumerate(names) if name and pattern.fullmatch(name)]

    layout = Layout(names=names, units=units, named=True, device=device, eeg=[])
    layout.stamps, layout.markers = matching(TIME_NAME), matching(MARKER_NAME)
    for fact, pattern in KEY_NAMES.items():
        found = [at for at in matching(pattern) if at not in layout.markers]
        # Beside x and z, y is an axis.
        found = [at for at in found if names[at].lower() != "y" or not matching("[xz]")]
        if found:
            layout.keys[fact] = min(found, key=lambda at: fact not in names[at].lower())
    for fact, vague in _VAGUE_KEY_NAMES.items():
        for at in matching(vague) if fact not in layout.keys else ():
            if _repeats(table.cells(at)):
                layout.keys.setdefault(fact, at)
    taken = {*layout.markers, *layout.keys.values()}
    eeg = find_eeg(["" if at in taken else name for at, name in enumerate(names)])
    if any(is_like_a_site(names[at]) for at in eeg):
        words = [at for at in eeg if not is_like_a_site(names[at]) and not units[at]]
        eeg = [at for at in eeg if at not in words or not np.isnan(table.preview(at)).any()]
    if device is not None:
        assert isinstance(device.eeg, str)
        eeg = sorted({*matching(device.eeg), *(at for at in eeg if _is_electrode(names[at]))})
        if isinstance(device.counter, str):
            layout.counter = next(iter(matching(device.counter)), None)
        if device.name.startswith("OpenBCI") and "Timestamp,Other" in ",".join(names):
            layout.markers.append(names.index("Timestamp") + 1)  # unnamed before version 6
    elif not any(is_like_a_site(names[at]) for at in eeg):
        _refuse_row_per_value(table, matching(_CHANNEL_COLUMN), names)
    layout.eeg = eeg
    return layout


def _repeats(cells: np.ndarray) -> bool:
    return bool(np.sum(cells[1:] == cells[:-1]) > 0.95 * len(cells))


def _is_electrode(name: str) -> bool:
    return is_scalp(name) or is_like_a_site(re.sub(r"(?i)^EEG[._ ]?", "", name))


def _refuse_row_per_value(table: Columns, columns: list[int], names: list[str]) -> None:
    for at in columns:
        if len(names) > 1 and 1 < len(set(cells := table.cells(at))) <= len(cells) / 8:
            raise ValueError(
                f"it has a row for each value, with the channel in the column {names[at]!r}. "
                "Reshape it to a column for each channel, as pandas.pivot does."
            )


def _name_and_unit(cell: str) -> tuple[str, float | None]:
    match = _NAME_AND_UNIT.fullmatch(cell)
    volts = volts_per(match[2]) if match else None
    return usual_case(tidy_name(match[1] if match and volts else cell)), volts


def _exported_names(table: Columns) -> list[str] | None:
    """Return the columns of the older OpenBCI and Emotiv exports, which have no header row."""
    if labels := re.search(r"(?i)labels:([^,;\t\"\n]+)", table.preamble):
        names = labels[1].split()
        if len(names) != table.width:
            raise ValueError(f"it lists {len(names)} labels for {table.width} columns.")
        return names
    if "openbci" not in table.preamble.lower():
        return None
    width = max(table.row_widths())
    is_text = (at for at in range(table.width) if np.isnan(table.preview(at)).all())
    n_numbers = next(is_text, width)
    # Before it stated the number, the program wrote up to three more columns after the EEG.
    stated = re.search(r"(?i)number of channels\s*=\s*(\d+)", table.preamble)
    fitting = (n for n in (4, 8, 16) if n_numbers - n in (1, 4))
    n_channels = int(stated[1]) if stated else next(fitting, 0)
    if not 0 < n_channels < table.width:
        raise ValueError(f"its {table.width} columns do not fit OpenBCI's layout. Add a header.")
    rest = range(n_channels + 1, width)
    return [
        "Sample Index",
        *(f"EXG Channel {number}" for number in range(n_channels)),
        *(f"Aux {at - n_channels}" if at < n_numbers else "Timestamp" for at in rest),
    ]
