"""Telling EEG channels from the rest by their names."""

import re
from collections.abc import Sequence

from ..._utils import bare_name, channel_key, check_channel_names
from ._bipolar import find_sources

_SCALP = re.compile(
    r"(FP|AFP|AFF|AF|FFC|FFT|FCC|FTT|FC|FT|F|CCP|CPP|CP|CB|C|TTP|TPP|TP|T|PPO|POO|PO|P|OI|O|I|N)"
    r"(Z|[1-9][0-9]?)H?"
)
_REFERENCE = re.compile(r"[AM][12](-[AM][12])?")
_NUMBERED = re.compile(r"(E[EX]G)?[ _.]*(CH|CHAN|CHANNEL)?[ _]*\d+")
_NOT_EEG = re.compile(
    r"ECG|EKG|EOG|EMG|GSR|PPG|SPO2|PLETH|STATUS|TRIG|MARK|EVENT|ANNOT|COUNT|INDEX|TIME|GYRO|ACCEL"
    r"|BATTERY|INTERPOLATED|QUALITY|ANALOG|DIGITAL|NOT USED|LABEL|^EXG ?[1-8]$"
    r"|(?<![A-Z])(ACC[XYZ]?|AUX|STIM?|STIMULUS|EDA|RESP[A-Z]*|TEMP|PULSE|PHOTIC|ERGO?|MISC|OTHER"
    r"|SYNC|SAMPLES?|PACKET|EPOCH|CLASS|TARGET|CONDITION|SUBJECT|TRIAL|DATE|UNNAMED|RAWCQ|CQ|EQ"
    r"|POW|MOT|PM|MC|FE|HSI|DC|LOC|ROC|DRL|CMS|GND|DELTA|THETA|ALPHA|BETA|GAMMA)(?![A-Z])"
)


def is_scalp(name: str) -> bool:
    """Return whether the name is a site of the 10-05 system, alone or against a reference."""
    return bool(_SCALP.fullmatch(channel_key(name).split("-")[0].strip()))


def tidy_name(name: str) -> str:
    """Return ``Fp1`` for ``EEG Fp1-REF``; leave a name such as ``EEG 001`` whole."""
    bare = bare_name(re.sub(r"^(EEG|RAW)[._-]", "", name.strip(), flags=re.IGNORECASE))
    return bare if is_scalp(bare) else " ".join(name.split())


def usual_case(name: str) -> str:
    """Return ``Fp1`` for ``fp1`` and ``FCz`` for ``FCZ``."""
    if not _SCALP.fullmatch(name.upper()):
        return name
    return name.upper().replace("Z", "z").replace("FP", "Fp").replace("H", "h")


def find_eeg(names: Sequence[str], *, keep_unknown: bool = False) -> list[int]:
    """Return the positions of the names that belong to EEG channels.

    Beside scalp sites, or beside numbered channels, a name of another kind is not EEG, unless
    ``keep_unknown`` is set.
    """
    kept = [at for at, name in enumerate(names) if name and not _NOT_EEG.search(name.upper())]
    scalp = [at for at in kept if is_scalp(names[at])]
    numbered = [at for at in kept if at in scalp or names[at][-1].isdigit()]
    # Caps numbered A1 to H32 have some names that look like sites, but most do not.
    if scalp and 2 * len(scalp) >= len(numbered):
        if keep_unknown:
            return [at for at in kept if not _REFERENCE.fullmatch(channel_key(names[at]))]
        return scalp
    return numbered if len(numbered) > 1 and not keep_unknown else kept


def choose_channels(
    names: Sequence[str], eeg: Sequence[int], wanted: Sequence[str] | None
) -> dict[int, str]:
    """Map the position of each channel to keep to its name.

    ``wanted`` picks channels by name. Where the file only numbers them, it names them instead.
    """
    if wanted is None:
        if not eeg:
            raise ValueError(
                f"none of its channels looks like EEG: {', '.join(names)}. "
                "Name those to keep with --channels (channels= in Python)."
            )
        chosen = {at: names[at] for at in eeg}
    elif _only_numbered([names[at] for at in eeg], wanted):
        if len(wanted) not in (len(eeg), len(names)):
            raise ValueError(
                f"it has {len(eeg)} channels, but {len(wanted)} names were given. "
                "Give one name for each, in the order of the file."
            )
        positions = eeg if len(wanted) == len(eeg) else range(len(names))
        chosen = {positions[at]: wanted[at] for at in find_eeg(wanted, keep_unknown=True)}
        if not chosen:
            raise ValueError(f"none of the names given is that of EEG: {', '.join(wanted)}.")
    else:
        chosen = {at: names[at] for source in find_sources(wanted, names) for at in source}
        keys = {channel_key(name) for name in chosen.values()}
        twins = [name for name in names if channel_key(name) in keys]
        check_channel_names(twins, len(twins))
    check_channel_names(chosen.values(), len(chosen))
    return chosen


def _only_numbered(names: Sequence[str], wanted: Sequence[str]) -> bool:
    if {channel_key(name) for name in names} & {channel_key(name) for name in wanted}:
        return False
    return bool(names) and all(_NUMBERED.fullmatch(name.upper()) for name in names)
