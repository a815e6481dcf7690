"""Text files: their encoding, and the separator or markup that parts their cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser
from itertools import islice

from charset_normalizer import from_bytes

SEPARATORS = ",\t;|"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHERS = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "gbk",
    "cp949",
    "cp950",
]
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_TURKISH = re.compile("(?=.*[ıİ])(?=.*[şğŞĞ])[çğıöşüâîûÇĞİÖŞÜÂÎÛ]+")
_END_MARK = "\uffff"
_SAMPLE = 2**16
# Letters and marks that are at home in Western European text. A capital doesn't follow a small letter.
_SMALL, _CAPITAL = "àáâãäåæçèéêëìíîïñòóôõöøùúûüß", "ÀÁÂÃÄÅÆÇÈÉÊÍÎÑÓÔÖØÚÜ"
_AT_HOME = re.compile(
    rf"(?<![^\0-\x7f]{{2}})(?:(?<=\w)[{_SMALL}]|\b[{_SMALL}](?![A-Z])|(?<![a-z])[{_CAPITAL}]"
    r"|(?<=\b\w)’|’(?=[st]?\b)(?![a-ru-z])|[\xa0°–—]|(?<=[\dNn])[ªº]|(?<!\w)[‘“«¿¡§€£·•]|[”»…®](?!\w))"
)


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and the name of its encoding if that was a guess."""
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), ""):
        return data.decode(marked), ""
    head = data[:_SAMPLE]
    if head.count(0) > len(head) // 4:
        return data.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"), ""
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig"), ""
    if encoding:
        return data.decode(encoding), ""
    patched = data.decode("utf-8-sig", "surrogateescape")
    if len(re.findall("[\xa0-\u024f\u2010-\u2026]", patched)) >= 2 * len(_STRAY_BYTE.findall(patched)):
        return _STRAY_BYTE.sub(_as_western, patched), "UTF-8 with some cp1252"
    guess = _guess_encoding(data)
    return data.decode(guess), guess


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _guess_encoding(data: bytes) -> str:
    sample = b"\n".join(islice((line for line in data.splitlines() if not line.isascii()), 500))
    # A few accents are too little for statistics, which take them for any code page at all.
    shares = {}
    for encoding in _WESTERN:
        with suppress(UnicodeDecodeError):
            text = sample.decode(encoding)
            shares[encoding] = len(_AT_HOME.findall(text)) / len(re.findall(r"[^\0-\x7f]", text))
    # Statistics take Turkish for Central European, and its few letters are easily told.
    if _TURKISH.fullmatch("".join(re.findall(r"[^\W\0-\x7f]", sample.decode("cp1254", "replace")))):
        return "cp1254"
    best = max(shares, key=shares.__getitem__)
    if shares[best] < 0.9 and (match := from_bytes(sample, cp_isolation=_OTHERS).best()):
        return match.encoding
    return best


def split_text(text: str) -> Iterator[list[str]]:
    """The rows of a CSV file with any usual separator, or of a web page's tables."""
    text = text.rstrip("\x1a\0")
    if text.lstrip().startswith("<") and re.search("<table", text[:_SAMPLE], re.IGNORECASE):
        page = _WebPage()
        page.feed(text)
        return iter(page.rows)
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    separator = declared[1] if declared else max(SEPARATORS, key=lambda mark: _regularity(text, mark))
    return _closed_rows(text, separator)


def _closed_rows(text: str, separator: str) -> Iterator[list[str]]:
    """The rows, refusing a quotation mark that is never closed, which would swallow the end mark."""
    for row in _rows(f"{text}\n{_END_MARK}", separator):
        if row and row[-1].endswith(_END_MARK):
            if row != [_END_MARK]:
                raise csv.Error("the file ends inside it")
        else:
            yield row


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != " ")


def _regularity(text: str, separator: str) -> tuple[bool, int, int]:
    """Whether the separator parts a row of headings, how many rows it parts equally, and into how many."""
    rows = [row for row in islice(_rows(text[:_SAMPLE], separator), 100) if len(row) > 1]
    has_header = any(
        all(len(cell) < 80 and not re.search("[\t;]", cell) for cell in row) for row in rows[:10]
    )
    width, count = max(Counter(map(len, rows)).items(), key=lambda item: item[::-1], default=(0, 0))
    return has_header, count, width


class _WebPage(HTMLParser):
    """The rows of a web page's tables. Some student systems' "download to Excel" is such a page."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._in_cell = False
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self._in_cell = True
        elif tag == "br" and self._in_cell:
            self.rows[-1][-1] += "\n"

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "tr", "table")

    def handle_data(self, data: str) -> None:
        if self._in_cell:
            self.rows[-1][-1] += re.sub(r"\s+", " ", data)
