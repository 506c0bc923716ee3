"""Readable names that are valid on Linux, macOS and Windows, whatever a page says."""

import hashlib
import re
import unicodedata
from datetime import date
from string import Formatter
from urllib.parse import unquote

import regex

from .._page.urls import PICTURE_SUFFIXES, site_of, split, stem_of
from .entry import Entry

_UNDATED = "undated"
_WITHOUT_ALBUM = "?"  # which no path has
_LONGEST_SLUG = 60  # bytes
_LONGEST_PATH, _LEAST_ROOM = 259, 130  # characters
_ROOM_FOR_SUFFIX, _ROOM_FOR_NUMBERS, _ROOM_FOR_NAME = 10, 42, 12
_FORBIDDEN = re.compile(r'[<>:"/\\|?*]+')
_RESERVED = re.compile(r"(?:con|conin\$|conout\$|prn|aux|nul|(?:com|lpt)[\d¹²³]) *(?:\.|$)", re.I)
_NOT_IN_NAMES = regex.compile(r"[^\p{L}\p{N}\p{M}_]+")
_UNPRINTABLE = re.compile(r"[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_SUFFIX = re.compile(rf"\.(?:{'|'.join(PICTURE_SUFFIXES)})$", re.I)


def printable(text: str) -> str:
    """Return a text without the characters that steer a terminal or reverse the text."""
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def slug(text: str) -> str:
    words = _NOT_IN_NAMES.sub("-", unicodedata.normalize("NFKC", _SUFFIX.sub("", text)))
    return words.strip("-").encode()[:_LONGEST_SLUG].decode(errors="ignore").strip("-")


def gallery_folder(url: str) -> str:
    """Return the name of a start URL's folder.

    The hash tells apart the URLs that read alike, and rules out Windows's reserved names.
    """
    host, path, _ = split(url)
    place = re.sub(r"(?:/index)?\.\w{3,4}$", "", unquote(path))
    digest = hashlib.sha256(url.encode()).hexdigest()[:8]
    return f"{slug(host.removeprefix('www.') + place)}-{digest}"


def place_of(entry: Entry, behind: int = 0) -> str:
    """Return the path of a target's picture without its suffix, or of its album's folder.

    The position is unique in its folder and comes first, so names never clash and sort in order.
    """
    number = f"{entry.position:05d}" if entry.position < 100_000 else f"z{entry.position:09d}"
    number += f".{behind:03d}" if behind else ""  # a repeat sorts after that position
    name = slug(entry.title) or slug(stem_of(entry.url))
    return f"{entry.folder}/{number}-{name}".rstrip("-")


def fitted(stem: str, store: str) -> str:
    """Shorten a path so that the whole of it fits into Windows's 260 characters.

    Folders lose their titles from the deepest up, and keep their numbers, so they stay apart.
    """
    longest = max(_LONGEST_PATH - len(store) - _ROOM_FOR_SUFFIX, _LEAST_ROOM)
    *folders, name = stem.split("/")
    room = longest - _ROOM_FOR_NUMBERS - _ROOM_FOR_NAME
    for at, folder in enumerate(folders):
        if len(folder) > room:
            folders[at] = _cut(folder, max(room, 5 if folder[:5].isdigit() else 8))
        room -= len(folders[at]) + 1
    used = sum(len(folder) + 1 for folder in folders)
    return "/".join([*folders, _cut(name, max(longest - used, 10))])


def _cut(name: str, length: int) -> str:
    name = name[:length].rstrip(" .-") or "_"
    return f"_{name}" if _RESERVED.match(name) else name


class _Day(str):
    """A day such as 2024-05-31, which takes a format such as `%Y/%m` too."""

    def __format__(self, format: str) -> str:
        if "%" not in format:
            return super().__format__(format)
        return _UNDATED if self == _UNDATED else date.fromisoformat(self).strftime(format)


class NameTemplate:
    """The user's own names. Only the template's slashes and those of `{album}` make folders."""

    def __init__(self, template: str) -> None:
        self._template = template.replace("\\", "/")
        try:
            fields = [field for _, field, _, _ in Formatter().parse(template) if field is not None]
            entry = Entry("http://a/", "http://a/", folder="a", position=1, date="2000-01-01")
            example = self._fields(entry, "a", "a")
            if unknown := [field for field in fields if field not in example]:
                raise ValueError(f"{{{unknown[0]}}} is none of {{{'}, {'.join(example)}}}")
            parts = self._template.format(**example).split("/")
        except (ValueError, KeyError, IndexError) as error:
            raise ValueError(f"GALLERY_NAME {template!r} is not valid: {error}") from None
        if not parts[0] or ".." in parts or parts[0].startswith((".", "~")) or ":" in parts[0]:
            raise ValueError(f"GALLERY_NAME {template!r} must name a path inside the store")
        if not parts[-1] or not fields:
            raise ValueError(f"GALLERY_NAME {template!r} must end in a file's name and use a field")

    @staticmethod
    def _fields(entry: Entry, original: str, album: str) -> dict[str, str | int]:
        return {
            "gallery": entry.folder.partition("/")[0],
            "album": album,
            "position": entry.position,
            "title": slug(entry.title) or slug(original),
            "site": _safe(entry.site or site_of(entry.root)),
            "original": _safe(original),
            "date": _Day(entry.date or _UNDATED),
        }

    def before_album(self, entry: Entry, original: str) -> str:
        """Return the part of a path that stands before `{album}`."""
        before, has_album, _ = self._template.format(
            **self._fields(entry, original, "\0")
        ).partition("\0")
        return before if has_album else _WITHOUT_ALBUM

    def stem_for(self, entry: Entry, original: str, album: str) -> str:
        path = self._template.format(**self._fields(entry, original, album))
        *folders, name = map(_safe, path.split("/"))
        return "/".join([*filter(None, folders), name or str(entry.position)])


def _safe(name: str) -> str:
    """Return a name less what some system forbids or hides."""
    name = _FORBIDDEN.sub("-", printable(name)).encode()[:200].decode(errors="ignore").strip(" .")
    return f"_{name}" if _RESERVED.match(name) else name
