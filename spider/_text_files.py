"""Reading the text files that users hand us, however their editor or spreadsheet saved them."""

import codecs
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        return path.expanduser().read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None


def marked_encoding(content: bytes) -> str | None:
    """Return the wide encoding that a byte-order mark, or ASCII's zero bytes, gives away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if 0 in content[:2] and content[:4].count(0) == 2:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None


def decoded(content: bytes, name: str, errors: str = "strict") -> str:
    encoding = marked_encoding(content) or "utf-8-sig"
    try:
        return content.decode(encoding, errors)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise ValueError(f"{name}, line {line}: not valid UTF-8; save the file as UTF-8") from None


def as_typed(argument: str) -> str:
    """Return a command's argument with the bytes that the locale could not read taken for UTF-8."""
    return argument.encode(errors="surrogateescape").decode(errors="surrogateescape")
