"""The recordings of a BIDS folder, also an untidy one, and its table of participants."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from ...._utils import count, some
from ..._files import caution, reading
from ._sources import Source, spelling_key, without_point_zero
from ._tables import read_table

# In order of preference, for a recording that was exported in several.
_FORMATS = (".vhdr", ".edf", ".bdf", ".set", ".fif", ".xdf", ".gdf", ".cnt", ".mff")
PLAIN_FORMATS = (".csv", ".tsv", ".txt", ".mat", ".npy", ".npz")
_NOT_RAW = {"derivatives", "sourcedata", "code", "stimuli"}
_SUFFIX = re.compile(r"(?i)(^|_)(eeg|raw|events|channels)$")
_OTHER_MODALITY = re.compile(r"(?i)_(meg|ieeg|emg|nirs|physio|stim|motion|beh)$")


def entities(path: Path) -> dict[str, str]:
    """Return the subject, session, task and so on in a file's name."""
    from mne_bids import get_entities_from_fname

    # mne-bids ends a value at the first of these, which would make eyes_open and eyes_shut one.
    marks, masks = "_-.", "\1\2\3"
    parts = re.split(r"(?:^|_)([A-Za-z]+)-", _SUFFIX.sub("", path.stem))[1:]
    name = "_".join(
        f"{key.lower()}-{value.translate(str.maketrans(marks, masks))}"
        for key, value in zip(parts[::2], parts[1::2], strict=True)
    )
    found = get_entities_from_fname(name, on_error="ignore")
    return {k: value.translate(str.maketrans(masks, marks)) for k, value in found.items() if value}


def bids_root(path: Path) -> Path:
    """Return the top of the data set that a file belongs to; without one, the file's folder."""
    parents = path.absolute().parents
    for parent in list(parents)[:3]:
        if parent.name.lower().startswith("sub-"):
            return parent.parent
    return parents[0]


def find_bids(folder: Path, files: list[Path]) -> tuple[list[Source], list[str]]:
    """Return a source for each EEG recording, labelled by its task; none if it is not BIDS."""
    named = [
        file
        for file in files
        if file.suffix.lower() in (*_FORMATS, *PLAIN_FORMATS)
        and (file.name.lower().startswith("sub-") or _folder_value(file, "sub"))
        and not _NOT_RAW & {part.lower() for part in file.relative_to(folder).parts}
    ]
    recordings = [file for file in named if file.stem.lower().endswith("_eeg")] or [
        file
        for file in named
        if file.suffix.lower() in _FORMATS and not _OTHER_MODALITY.search(file.stem)
    ]
    if len(roots := list(dict.fromkeys(map(bids_root, recordings)))) > 1:
        raise ValueError(
            f"{folder}: it holds several BIDS data sets, whose subjects may share their numbers: "
            f"{some(roots, 2)}. Name one of them, or give a --pattern."
        )
    versions = defaultdict(list)
    for file in recordings:
        # MNE opens the later parts of a split recording through the first.
        versions[file.parent, re.sub(r"_split-\d+", "", file.stem)].append(file)
    preference = (*_FORMATS, *PLAIN_FORMATS).index
    chosen = [min(same, key=lambda f: preference(f.suffix.lower())) for same in versions.values()]

    notes: list[str] = []
    sources = [_source(file, notes) for file in chosen]
    stems = {file.with_suffix("") for file in chosen}
    others = [f for f in files if f.suffix.lower() in _FORMATS and f.with_suffix("") not in stems]
    if skipped := sorted({*others, *recordings} - {*chosen}):
        notes.append(
            f"Skipped {count(len(skipped), 'file')} that may repeat a recording or not be raw EEG: "
            f"{some((file.relative_to(folder).as_posix() for file in skipped), 2)}."
        )
    return sources, notes


def with_bids_names(sources: list[Source]) -> list[Source]:
    """Fill in the subjects and sessions that a pattern left open, if the names are of BIDS."""
    if not all(source.path.name.lower().startswith("sub-") for source in sources):
        return sources
    pairs = [(source, _source(source.path, [])) for source in sources]
    # Sessions that are the classes are no repeats to test on.
    repeats = any(named.session != source.label for source, named in pairs)
    return [
        replace(
            source,
            subject=source.subject or named.subject,
            session=source.session or (named.session if repeats else None),
        )
        for source, named in pairs
    ]


def find_participants(folder: Path, sources: list[Source]) -> Path | None:
    """Return the participants.tsv of the recordings, if they have one."""
    tables = (place / "participants.tsv" for place in (folder, bids_root(sources[0].path)))
    return next((table for table in tables if table.is_file()), None)


def participant_columns(path: Path) -> list[str]:
    """Return the columns of a participants.tsv that say something about its people."""
    with reading(path):
        header = read_table(path, ["participant_id"], path.name).header
    return [name for name in header if name not in ("", "participant_id")]


def label_by_participant(
    sources: list[Source], path: Path, column: str
) -> tuple[list[Source], list[str]]:
    """Give each source its subject's value in a column of participants.tsv."""
    with reading(path):
        table = read_table(path, ["participant_id"], path.name)
        values = table.column(column)
        labels: dict[str, str] = {}
        for number, person in table.column("participant_id").items():
            if number in values:
                label = without_point_zero(values[number])
                if labels.setdefault(_person_key(person), label) != label:
                    raise ValueError(f"line {number} gives {person} a second {column}. Remove one.")
        labelled = [replace(s, label=labels.get(_person_key(s.subject or ""))) for s in sources]
        unknown = dict.fromkeys(
            source.subject or source.path.name for source in labelled if source.label is None
        )
        if not (kept := [source for source in labelled if source.label is not None]):
            raise ValueError(
                f"it has no {column} for any of the subjects {some(unknown)}. "
                "Check its participant_id against the names of the files."
            )
    notes = [*table.notes, f"Labels are the column {column} of {path.name}."]
    if unknown:
        left_out = f"Left out {count(len(unknown), 'subject')} with no {column} in {path.name}"
        notes.append(caution(f"{left_out}: {some(unknown)}."))
    return kept, notes


def _source(file: Path, notes: list[str]) -> Source:
    found = entities(file)
    for name, key in (("subject", "sub"), ("session", "ses")):
        if value := _folder_value(file, key):
            if spelling_key(found.get(name, value)) != spelling_key(value):
                notes.append(caution(f"{file.name} lies in {key}-{value}, and was taken for that."))
            found[name] = value
    return Source(
        path=file,
        subject=found.get("subject"),
        session=found.get("session"),
        label=found.get("task"),
    )


def _folder_value(file: Path, key: str) -> str | None:
    names = (parent.name for parent in list(file.absolute().parents)[:3])
    return next((name[4:] for name in names if name.lower().startswith(f"{key}-")), None)


def _person_key(name: str) -> str:
    return spelling_key(name.casefold().removeprefix("sub-"))
