"""The recordings below a path, one at a time, each with its trials."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..._utils import channel_key, count, some
from .._files import FileError, StrPath, caution, list_files
from .._formats import RECORDING_SUFFIXES, Hints, Recording
from ._labels import Labelling, Sidecars, Source, Trial, by_person, find_trials


class Entry(NamedTuple):
    """A recording as it was read, before any filter."""

    path: Path
    name: str
    recording: Recording
    trials: list[Trial]


class Study:
    """A folder or one file. Iterating reads it; ``notes`` and ``files`` are whole after that."""

    def __init__(self, path: StrPath, labelling: Labelling, hints: Hints) -> None:
        path = Path(path)
        self.labelling, self.hints = labelling, hints
        self._one_file = is_one_file(path)
        self._folder = path.parent if self._one_file else path
        self._sidecars = Sidecars(labelling.event_names)
        files = [path] if self._one_file else list_files(path)
        sources, self.notes, self.files = labelling.find_sources(
            self._folder, files, self._sidecars, one_file=self._one_file
        )
        self._listed: dict[Path, list[Source]] = defaultdict(list)
        for source in sources:
            self._listed[source.path].append(source)
        # Nobody has named the files, so not all need be recordings, or have events.
        self._unaided = labelling.pattern is None and labelling.manifest is None
        self._unreadable: dict[Path, FileError] = {}
        self.share_read = 0.0

    @property
    def paths(self) -> list[Path]:
        """The files that will be read."""
        return list(self._listed)

    def keep(self, wanted: Callable[[Source], bool]) -> None:
        """Leave unread the files that have no wanted stretch, unless none would be left."""
        kept = {file: listed for file, listed in self._listed.items() if any(map(wanted, listed))}
        self._listed = kept or self._listed

    def shared_channels(self) -> list[str]:
        """Read all files once, and return the channels that each of them has."""
        shared: list[str] | None = None
        seen: dict[str, str] = {}
        for file, recording in self._read_all():
            own = {channel_key(name): name for name in recording.ch_names}
            seen = own | seen
            before = recording.ch_names if shared is None else shared
            if not (shared := [name for name in before if channel_key(name) in own]):
                raise FileError(
                    f"{file}: it has none of the channels that the files before it share, "
                    f"{some(before, 8)}. Leave it out, or name its channels as they do."
                )
        assert shared is not None
        if lost := sorted(seen[key] for key in seen.keys() - set(map(channel_key, shared))):
            note = f"Kept the {count(len(shared), 'channel')} in all files, not {some(lost, 12)}."
            if all(name.startswith("ch") and name[2:].isdigit() for name in shared):
                note = caution(f"{note} They have no names, so check that their order agrees.")
            self.notes.append(note)
        return shared

    def __iter__(self) -> Iterator[Entry]:
        said_of: dict[str, list[str]] = defaultdict(list)
        texts: set[str] = set()
        eventless: dict[Path, str] = {}
        for file, whole in self._read_all():
            name = self._name(file)
            self.files += [file, *whole.companions]
            notes, n_trials = list(whole.notes), 0
            marks = [*(m.text for m in whole.annotations), *(t.label for t in whole.trials)]
            found = dict.fromkeys(filter(None, marks))
            shared = len({trial.subject for trial in whole.trials}) > 1
            for part, recording in by_person(whole, name).items():
                trials, said = find_trials(
                    recording, part, self._listed[file], self.labelling, shared=shared
                )
                for trial in trials:
                    self.labelling.complete(trial, name, one_file=self._one_file)
                notes += said
                n_trials += len(trials)
                if trials:
                    yield Entry(file, part, recording, trials)
            texts.update(found)
            for note in dict.fromkeys(notes):
                said_of[note].append(name)
            if not n_trials:
                eventless[file] = ", ".join(map(repr, found))[:200] or "none"
                if not self._unaided or len(eventless) == len(self._listed):
                    raise FileError(
                        f"{file}: none of its annotations makes a trial; it has {eventless[file]}. "
                        "Check --events, or take the labels from the names or a manifest."
                    )

        n_files = len(self._listed) - len(self._unreadable)
        for note, where in said_of.items():
            plain = len(where) == n_files or (len(where) == 1 and Path(where[0]).name in note)
            self.notes.append(note if plain else f"{note[:-1]} ({some(where, 2)}).")
        if eventless:
            left_out = f"Left out {count(len(eventless), 'recording')} with none of the events"
            self.notes.append(caution(f"{left_out}: {some(map(self._name, eventless), 2)}."))
        self.notes += [caution(f"Skipped {error}") for error in self._unreadable.values()]
        self.notes += self.labelling.absent_events(texts)

    def _read_all(self) -> Iterator[tuple[Path, Recording]]:
        events = bool(self.labelling.events)
        tabled = [f for f in self._listed if events and self._sidecars.find(f, "events.tsv")]
        sizes = {file: file.stat().st_size if file.exists() else 0 for file in self._listed}
        done, total = 0, sum(sizes.values())
        for file in self._listed:
            try:
                recording = self._sidecars.read(file, self.hints, need_events=events)
            except FileError as error:
                named = not self._unaided or self._listed[file][0].subject is not None
                if named or file.suffix.lower() in RECORDING_SUFFIXES:
                    raise
                self._unreadable[file] = error
                if len(self._unreadable) == len(self._listed):
                    raise self._unreadable[max(self._listed, key=sizes.__getitem__)] from None
                continue
            if self._unaided and tabled and file not in tabled:
                # Beside the others' tables, an amplifier's own markers would be stray classes.
                recording.annotations = []
            done += sizes[file]
            self.share_read = done / total if done else 1.0
            yield file, recording

    def _name(self, file: Path) -> str:
        folder = self._folder
        return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()


def is_one_file(path: Path) -> bool:
    """Return whether a path is one recording, which in a few formats is a folder."""
    return path.is_file() or path.suffix.lower() in (".mff", ".ds", ".mefd")


def list_recordings(path: StrPath) -> list[Path]:
    """Return the files below a path that may be recordings, or that one file."""
    return Study(path, Labelling(labelled=False), Hints()).paths
