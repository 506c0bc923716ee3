"""The ways in which a page's own scripts make a URL: from a name, or from a thumbnail's URL."""

import re
from collections.abc import Iterable, Iterator, Mapping

from .urls import PICTURE_SUFFIXES, names_media

_ENDING = rf"[\w-]{{0,20}}\.(?:{'|'.join(sorted(PICTURE_SUFFIXES))}|html?)\b"
_VALUE = r"[\w$][\w$.\[\]]{0,40}(?:\([^+;\n]{0,40}?\)(?:\.\w{1,9}\([^+;\n]{0,20}?\))?)?"
# The end of one string, a value, and the start of the next: 'big/' + name + '.jpg'.
_ADDED = re.compile(rf"""["']\s?\+\s?{_VALUE}(?:\s?\+\s?["']({_ENDING}))?""", re.I)
_FILLED_IN = re.compile(rf"\$\{{[^{{}}]{{1,60}}\}}({_ENDING})?", re.I)
_BEGINNING = re.compile(r"""(?<=["'`=])[\w./-]{0,100}$""")
_REPLACED = re.compile(
    r"""src\W{0,3}\.replace\(\s?["'/]([\w./-]{1,30})["'/]g?\s?,\s?["']([\w./-]{0,30})["']"""
)
_ARGUMENT = re.compile(r"""\w\(\s?["']?([\w][\w .-]{0,80}?)["']?\s?[,)]""")
_NAME = re.compile(r"\w[\w .-]{0,80}")
_MOST_WAYS, _MOST_LETTERS = 3, 50_000


class ScriptUrls:
    """Reads the scripts as text. What it gives are guesses, which a request has to confirm."""

    def __init__(self, scripts: Iterable[str]) -> None:
        text = "\n".join(each for each in scripts if len(each) < _MOST_LETTERS)[:_MOST_LETTERS]
        self._joins = list(dict.fromkeys(_joins_in(text)))[:_MOST_WAYS]
        self._replacements = list(dict.fromkeys(_REPLACED.findall(text)))[:_MOST_WAYS]

    def __bool__(self) -> bool:
        return bool(self._joins or self._replacements)

    @property
    def folders(self) -> list[str]:
        """The folders that the scripts put before a file's whole name."""
        return [before for before, after in self._joins if before.endswith("/") and not after]

    def from_names(self, attributes: Mapping[str, str]) -> Iterator[tuple[str, str]]:
        """Yield a source and a reference for each way to join a name that an element gives."""
        for attribute, value in attributes.items():
            if name := self._joins and _name_in(attribute, value):
                for at, (before, after) in enumerate(self._joins):
                    if bool(after) != names_media(name):
                        yield f"{attribute} joined {at}", before + name + after

    def from_thumbnail(self, url: str) -> Iterator[tuple[str, str]]:
        """Yield a source and a URL for each replacement that fits a thumbnail's URL."""
        for at, (old, new) in enumerate(self._replacements):
            if old in url:
                yield f"replaced {at}", url.replace(old, new, 1)


def _joins_in(script: str) -> Iterator[tuple[str, str]]:
    """Yield what a script puts before and after a value, where that makes a file's path."""
    for pattern in (_ADDED, _FILLED_IN):
        for found in pattern.finditer(script):
            before = _BEGINNING.search(script[max(found.start() - 101, 0) : found.start()])
            if before and (found[1] or (before[0].strip("/") and before[0].endswith("/"))):
                yield before[0], found[1] or ""


def _name_in(attribute: str, value: str) -> str:
    """Return a handler's first argument, or the plain value of a data attribute."""
    if attribute.startswith("on") or value.startswith("javascript:"):
        return found[1] if (found := _ARGUMENT.search(value[:300])) and found[1] != "this" else ""
    is_data = attribute.startswith("data-") or attribute == "value"
    return value if is_data and _NAME.fullmatch(value) else ""
