"""Reading the text files that users hand us, however their editor or spreadsheet saved them."""

import codecs
import csv
import re
from pathlib import Path

from ._page.urls import WEB, absolute

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HOST_FIRST = re.compile(
    r"(?:localhost|[^\s/:@.]+(?:\.[^\s/:@.]+)+|\[[\w:]+\])(?::\d+)?(?:[/?#]|$)"
)
_NO_CERTIFICATE = re.compile(r"localhost|[\d.]+(?:[:/]|$)|\[|[^/]+:(?!443)\d")
_SECOND_URL = re.compile(r"\shttps?://", re.I)
_UNSEEN = " \t\xa0\u200b\u2060\u3000\ufeff\x1a"


def read_bytes(path: Path) -> bytes:
    try:
        return path.expanduser().read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None


def marked_encoding(content: bytes) -> str | None:
    """The wide encoding that a byte-order mark, or the zero bytes of ASCII text, gives away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if 0 in content[:2] and content[:4].count(0) == 2:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None


def read_text(path: Path) -> str:
    content = read_bytes(path)
    encoding = marked_encoding(content) or "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise ValueError(f"{path}, line {line}: not valid UTF-8; save the file as UTF-8") from None


def typed_url(text: str, schemes: tuple[str, ...] = WEB) -> str:
    """A URL as a person types it. A missing scheme is https, or http for a local server."""
    url = text.strip(_UNSEEN).removeprefix("//")
    if _HOST_FIRST.match(url):
        url = f"{'http' if _NO_CERTIFICATE.match(url) else 'https'}://{url}"
    normal = absolute(url, schemes)
    if normal is None:
        raise ValueError(f"{text!r} is not an http or https URL")
    return normal


def read_urls(path: Path, schemes: tuple[str, ...] = WEB) -> list[str]:
    """One URL a line. Blank lines, # comments and a header row are passed over."""
    urls: list[str] = []
    may_be_header = True
    for number, line in enumerate(re.split(r"\r\n?|\n", read_text(path)), 1):
        cell = _cell(line)
        if not cell or cell.startswith("#") or cell.lower().startswith("sep="):
            continue
        try:
            if _SECOND_URL.search(cell) or "\t" in cell:
                raise ValueError(f"expected one URL and nothing else, not {cell!r}")
            urls.append(typed_url(cell, schemes))
        except ValueError as error:
            if not may_be_header or re.search(r"[/.]\S", cell):
                raise ValueError(f"{path}, line {number}: {error}") from None
            if re.search(r"\w[,;]\s*\w", cell):
                raise ValueError(
                    f"{path} has several columns; keep only that of the URLs"
                ) from None
        may_be_header = False
    if not urls:
        raise ValueError(f"{path} holds no URL")
    return urls


def _cell(line: str) -> str:
    """Without a trailing comment, a spreadsheet's quotes, or its empty columns."""
    line = re.split(r"\s#\s", line, maxsplit=1)[0].strip(_UNSEEN).rstrip(",;" + _UNSEEN)
    if line.startswith('"') and line.endswith('"'):
        line = "\t".join(next(csv.reader([line[:100_000].replace("\0", "")])))
    return line.strip(_UNSEEN)
