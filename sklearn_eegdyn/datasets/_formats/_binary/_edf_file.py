"""The header, the samples and the annotation lists of an EDF or BDF file.

MNE's reader hides what has to be judged here: the start of each record, the digital values,
and each channel's own rate and unit.
"""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from ..._files import check_size, parsing
from .._recording import Annotation
from .._text import decode_legacy

_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical_min": 8,
    "physical_max": 8,
    "digital_min": 8,
    "digital_max": 8,
    "filters": 80,
    "samples": 8,
}
_ANNOTATION_LIST = re.compile(r"(?s)([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\0]*?)\x14\0")


class EdfFile:
    """An open file, whose size was checked against its header."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file, parsing("an EDF or BDF file"):
            head = _text(file.read(256))
            n_records, n_channels = int(head[236:244]), int(head[252:256])
            self.record_seconds = _number(head[244:252]) or 1.0
            fields = {
                name: [_text(file.read(width)).strip() for _ in range(n_channels)]
                for name, width in _FIELDS.items()
            }
            self.samples = [int(number) for number in fields["samples"]]
            if min(self.samples) < 0 or not sum(self.samples) or self.record_seconds < 0:
                raise ValueError("its records have no length")
        self.discontinuous = head[193:197] == "DF+D"
        start, size = 256 * (n_channels + 1), path.stat().st_size
        misnamed = size == start + 2 * n_records * sum(self.samples)
        is_bdf = head.startswith("\xff") or (path.suffix.lower() == ".bdf" and not misnamed)
        self.sample_bytes = 3 if is_bdf else 2
        self.labels, self.units, self._fields = _unique(fields["label"]), fields["unit"], fields
        self.lists = [at for at, name in enumerate(fields["label"]) if name[1:] == "DF Annotations"]
        self._starts = np.cumsum([0, *self.samples]) * self.sample_bytes
        record = int(self._starts[-1])
        # A recorder that was never stopped leaves -1 for the number of records.
        check_size(start + max(n_records, 1) * record, size)
        self.n_records = (size - start) // record
        content = np.fromfile(path, np.uint8, self.n_records * record, offset=start)
        self._records = content.reshape(-1, record)
        self.n_uncounted = self.n_records - n_records if n_records > 0 else 0

    def rate(self, channel: int) -> float:
        """Return a channel's sampling rate."""
        return self.samples[channel] / self.record_seconds

    def digital(self, channel: int) -> np.ndarray:
        """Return a channel's stored whole numbers."""
        content = self._bytes(channel)
        if self.sample_bytes == 2:
            return np.ascontiguousarray(content).view("<i2").ravel()
        widened = np.zeros((content.size // 3, 4), np.uint8)
        widened[:, 1:] = content.reshape(-1, 3)
        return widened.view("<i4").ravel() >> 8

    def physical(self, channel: int, out: np.ndarray | None = None) -> np.ndarray:
        """Return a channel in its own unit."""
        low, high = self._range("physical", channel)
        least, most = self._range("digital", channel)
        step = (high - low or 1) / (most - least or 1)
        values = np.multiply(self.digital(channel), step, out=out)
        values += low - least * step
        return values

    def wraps(self, channel: int) -> bool:
        """Return whether a channel has a range too wide for its bits, and jumps across them."""
        limit = 2 ** (8 * self.sample_bytes - 1)
        if max(map(abs, self._range("digital", channel))) <= limit:
            return False
        return bool((np.abs(np.diff(self.digital(channel).astype(np.int32))) > limit).any())

    def annotations(self) -> tuple[list[Annotation], np.ndarray | None]:
        """Return the annotations and the start of each record, if it has one, from the first."""
        if not self.lists:
            return [], None
        content = np.hstack([self._bytes(channel) for channel in self.lists])
        # A list may fill its record to the last byte; line breaks part the records.
        records = [row.tobytes().rstrip(b"\0").replace(b"\n", b" ") + b"\0" for row in content]
        try:
            text = b"\n".join(records).decode()
        except UnicodeDecodeError:
            text = decode_legacy(b"\n".join(records))[0]
        marks, starts = [], []
        for record in text.split("\n"):
            for at, (onset, duration, texts) in enumerate(_ANNOTATION_LIST.findall(record)):
                if at == 0 and not texts.partition("\x14")[0]:
                    starts.append(float(onset))
                for words in filter(None, texts.split("\x14")):
                    # MNE writes a mark on some channels once for each, as text@@channel.
                    common, _, channel = words.partition("@@")
                    words = common if channel in self.labels else words
                    marks.append(Annotation(float(onset), float(duration or 0), words))
        first = starts[0] if starts else 0.0
        events = [mark._replace(onset=mark.onset - first) for mark in dict.fromkeys(marks)]
        return sorted(events), np.array(starts) - first if len(starts) == self.n_records else None

    def _bytes(self, channel: int) -> np.ndarray:
        return self._records[:, self._starts[channel] : self._starts[channel + 1]]

    def _range(self, kind: str, channel: int) -> tuple[float, float]:
        with parsing("an EDF or BDF file"):
            low, high = (_number(self._fields[f"{kind}_{end}"][channel]) for end in ("min", "max"))
        return low, high


def _text(field: bytes) -> str:
    return field.decode("latin-1").replace("\0", " ")


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _unique(labels: list[str]) -> list[str]:
    """Number the labels that repeat, as MNE does, and those that are blank."""
    totals, seen = Counter(labels), Counter[str]()
    names = []
    for at, label in enumerate(labels):
        repeated = f"{label}-{seen[label]}" if totals[label] > 1 else label
        names.append(repeated if label else f"ch{at + 1}")
        seen[label] += 1
    return names
