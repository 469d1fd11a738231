"""Telling EEG channels from the rest by their names."""

import re
from collections.abc import Sequence

from ...._utils import bare_name, channel_key

_SCALP = re.compile(
    r"(FP|AFP|AFF|AF|FFC|FFT|FCC|FTT|FC|FT|F|CCP|CPP|CP|CB|C|TTP|TPP|TP|T|PPO|POO|PO|P|OI|O|I|N)"
    r"(Z|[1-9][0-9]?)H?"
)
_REFERENCE = re.compile(r"[AM][12](-[AM][12])?")
_LIKE_A_SITE = re.compile(r"[A-Z]{1,4}(Z|\d{1,3})H?'?")
_EXTERNAL = re.compile(r"EXG ?[1-8]")
NUMBERED = re.compile(r"(E[EX]G)?[ _.]*(CH|CHAN|CHANNEL)?[ _]*\d+")
TIME_NAME = re.compile(
    r"(?i)(t|ts|s|ms|secs?|seconds|milli(second)?s)([ _]+[a-zµμ]+|[ _]*[(\[]\w+[)\]])?"
    r"|time:\d+ ?hz|((\w+[ _]?)?time[ _]?(stamp)?s?|zeit|temps|tempo|tiempo)([ _]*[(\[]?\w+[)\]]?)?"
)
_NOT_EEG = re.compile(
    r"ECG|EKG|EOG|EMG|GSR|PPG|SPO2|SAO2|PLETH|STATUS|TRIG|MARK|EVENT|ANNOT|COUNT|INDEX|TIME|GYRO"
    r"|ACCEL|BATTERY|INTERPOLATED|QUALITY|ANALOG|DIGITAL|NOT USED|LABEL|IMPEDANCE|VALIDATION"
    r"|SUBJECT|PARTICIPANT|SESSION|HEART|BUFFER|^[XYZ]$|^\W+\d*$|^(RE)?REF$|^(HL|VB|[HV]EO[LRU]?)$|\$A[12]"
    r"|(?<![A-Z])(ACC[XYZ]?|AUX|STIM?|STIMULUS|TRG|EDA|RESP[A-Z]*|TEMP(ERATURE)?|PULSE|PHOTIC"
    r"|ERGO?|MISC|OTHER|SYNC|SAMPL(ES?|ING)|PACKET|EPOCH|CLASS|TARGET|CONDITION|TRIAL|DATE|UNNAMED"
    r"|RAWCQ|CQ|EQ|POW|MOT|PM|MC|FE|HSI|DC|LOC|ROC|DRL|CMS|GND|DELTA|THETA|ALPHA|BETA|GAMMA"
    r"|ATTENTION|MEDIT?ATION|VALENCE|AROUSAL|DOMINANCE|LIKING|RATING|SCORE|ID|HR|IBI|BVP|BURSTS"
    r"|SUPPR|VNS|CHIN|LEG|SNORE|(AIR)?FLOW|THOR(AX)?|CHEST|ABD(O|OMEN)?|EYES?|PUPIL|GAZE|AUDIO"
    r"|PHOTO(DIODE)?|CNT|BAT|VALID|GYR|DT|AGE|SEX|GENDER|MAG[XYZ]?)(?![A-Z])"
)


def is_scalp(name: str) -> bool:
    """Return whether the name is a site of the 10-05 system, alone or against a reference."""
    return bool(_SCALP.fullmatch(channel_key(name).split("-")[0].strip()))


def tidy_name(name: str) -> str:
    """Return ``Fp1`` for ``EEG Fp1-REF``; leave a name such as ``EEG 001`` whole."""
    bare = bare_name(re.sub(r"^(EEG[._-]|RAW[._ -])", "", name.strip(), flags=re.IGNORECASE))
    return bare if is_scalp(bare) else " ".join(name.split())


def usual_case(name: str) -> str:
    """Return ``Fp1`` for ``fp1`` and ``FCz`` for ``FCZ``."""
    if not _SCALP.fullmatch(name.upper()):
        return name
    return name.upper().replace("Z", "z").replace("FP", "Fp").replace("H", "h")


def is_like_a_site(name: str) -> bool:
    """Return whether a name is built as those of electrodes are: ``FAF5``, ``POL Fp1``, ``ch3``."""
    key = channel_key(name)
    if _LIKE_A_SITE.fullmatch(key.split("-")[0]) or NUMBERED.fullmatch(name.upper()):
        return True
    return bool(_sites_in(name)) or name.upper().startswith("EEG")


def find_eeg(names: Sequence[str]) -> list[int]:
    """Return the positions of all names but those that are known to be something else."""
    kept = [at for at, name in enumerate(names) if name and not _is_other(name)]
    # BioSemi's external inputs are EEG only where there is nothing else.
    kept = [at for at in kept if not _EXTERNAL.fullmatch(names[at].upper())] or kept
    sites = {channel_key(names[at]) for at in kept if is_scalp(names[at])}
    numbered = [at for at in kept if is_scalp(names[at]) or names[at][-1].isdigit()]
    # Caps numbered A1 to H32 have some names that look like sites, but most do not.
    if sites and 2 * len(sites) >= len(numbered):
        kept = [at for at in kept if not _REFERENCE.fullmatch(channel_key(names[at]))]
    # Beside Fp1 itself, Fp1_std is something about it.
    return [at for at in kept if is_scalp(names[at]) or not sites & _sites_in(names[at])]


def _is_other(name: str) -> bool:
    return bool(_NOT_EEG.search(name.upper()) or TIME_NAME.fullmatch(name))


def _sites_in(name: str) -> set[str]:
    return {channel_key(word) for word in re.split(r"[\W_]+", name) if is_scalp(word)}
