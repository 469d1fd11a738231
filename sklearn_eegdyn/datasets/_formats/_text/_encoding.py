"""The encoding of a text file: Unicode, or the code page that Windows used for its language."""

import codecs
import re
from collections.abc import Callable, Iterator
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The five bytes that Windows-1252 leaves undefined stay distinct from each other.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)
}
_RARER_PAGES = ["cp1250", "cp1253", "cp1255", "cp1256", "cp866", "cp874", "cp950", "euc_jp"]
_RUSSIAN = "а-яёіїєґў"
_CYRILLIC_WORD = re.compile(
    rf"(?=.*(?i:[аеёиоуыэюяіїє])|.$)([{_RUSSIAN.upper()}]?[{_RUSSIAN}]*|[{_RUSSIAN.upper()}]+)"
)
_SIGNS = "°±²³µ§€£–—‘’“”„«»…×№\xa0"
_MOST_LINES = 200
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PIECE_BYTES = 2**20


def utf8_pieces(path: Path) -> Iterator[str]:
    """Yield whole lines, many at a time; raise UnicodeError if the file is not plain UTF-8."""
    with path.open("rb") as file:
        while piece := file.read(_PIECE_BYTES) + file.readline():
            if b"\0" in piece or piece.startswith(_ARCHIVES):
                raise UnicodeError
            yield piece.decode()


def decode(data: bytes) -> tuple[str, list[str]]:
    """Return the text of a file, and a note if its encoding had to be guessed."""
    if data.startswith(_ARCHIVES):
        raise ValueError("this is a spreadsheet or an archive, not text. Save it as CSV.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head = data[:2000]
    if encoding == "utf-8" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    notes = []
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise ValueError("the file is truncated or is not text. Export it again.") from None
        text, page = decode_legacy(data)
        notes.append(
            f"The text is not UTF-8 and was read as {page}; "
            "if letters look wrong, save it as UTF-8."
        )
    if "\0" in text:
        raise ValueError("the file is damaged or is not text. Export it again as CSV.")
    return text, notes


def decode_legacy(data: bytes) -> tuple[str, str]:
    """Return text that is not Unicode, and the name of the code page that fits it best.

    A table has too few words for a statistical detector, which therefore only gets what none
    of the common code pages turns into likely words.
    """
    lines = dict.fromkeys(line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(list(lines)[:_MOST_LINES])
    scores = {}
    for codec, (_, likely) in _COMMON_PAGES.items():
        try:
            text = sample.decode(codec)
        except UnicodeDecodeError:
            continue
        words = set(re.findall(r"[A-Za-z\x80-\U0010ffff]+", text))
        scores[codec] = sum(map(likely, words)) / max(1, sum(map(_count_foreign, words)))
    codec = max(scores, key=scores.__getitem__, default="cp1252")
    if scores.get(codec, 0) < 0.7:
        from charset_normalizer import from_bytes

        guess = from_bytes(sample, cp_isolation=[*_COMMON_PAGES, *_RARER_PAGES]).best()
        codec = guess.encoding if guess else "cp1252"
    if codec != "cp1252":
        try:
            return data.decode(codec), _COMMON_PAGES.get(codec, [codec.upper()])[0]
        except UnicodeDecodeError:
            pass
    return data.decode("ascii", "surrogateescape").translate(_WINDOWS_1252), "Windows-1252"


def _count_foreign(word: str) -> int:
    return sum(not letter.isascii() for letter in word)


def _western(word: str) -> float:
    """Count the accented letters that stand among plain ones, and the lone signs."""
    runs = re.findall(r"[^\0-\x7f]+", word)
    if any(len(run) > 2 for run in runs):
        return 0
    among_plain = len(word) == 1 or any(map(str.isascii, word))
    signs = sum(letter in _SIGNS for run in runs for letter in run if len(run) == 1)
    letters = sum("À" <= letter <= "ÿ" or letter in "œŒšŠžŽ" for letter in word)
    return signs + letters * among_plain


def _cyrillic(word: str) -> float:
    parts = re.split(f"[{_SIGNS}]", word)
    likely = sum(len(part) for part in parts if _CYRILLIC_WORD.fullmatch(part))
    # Two capitals are also the bytes of a common Chinese or Korean character.
    return (likely + len(parts) - 1) * (0.9 if word.isupper() and len(word) % 2 == 0 else 0.99)


def _count_by_first_byte(word: str, codec: str, *ranges: range, least_second: int = 0) -> int:
    pairs = [pair for letter in word if len(pair := letter.encode(codec, "ignore")) == 2]
    return sum(any(pair[0] in r for r in ranges) and pair[1] >= least_second for pair in pairs)


def _japanese(word: str) -> float:
    """Count punctuation, kana and the kanji of the first level."""
    return 0.98 * _count_by_first_byte(word, "cp932", range(0x81, 0x84), range(0x88, 0x99))


def _chinese(word: str) -> float:
    """Count punctuation and the characters of the first level of GB 2312."""
    ranges = range(0xA1, 0xA4), range(0xB0, 0xD8)
    return 0.95 * _count_by_first_byte(word, "gbk", *ranges, least_second=0xA1)


def _korean(word: str) -> float:
    """Count syllables, the everyday ones in full: Chinese read as Korean gives many odd ones."""
    score = 0.95 * _count_by_first_byte(word, "cp949", range(0xA1, 0xA4), least_second=0xA1)
    for letter in word:
        if _count_by_first_byte(letter, "cp949", range(0xB0, 0xC9), least_second=0xA1):
            first, rest = divmod(ord(letter) - ord("가"), 21 * 28)
            vowel, last = divmod(rest, 28)
            tense, rare = first in (1, 4, 8, 10, 13), vowel in (3, 7, 10, 15)
            score += 0.7 if tense or rare or last not in (0, 1, 4, 8, 16, 17, 21) else 1
    return score


# Each with its name, and a count of the letters of a word that are likely in its languages.
_COMMON_PAGES: dict[str, tuple[str, Callable[[str], float]]] = {
    "cp1252": ("Windows-1252", _western),
    "cp1251": ("Windows-1251", _cyrillic),
    "cp932": ("CP932 (Shift JIS)", _japanese),
    "gbk": ("GBK", _chinese),
    "cp949": ("CP949", _korean),
}
