"""The number that a chapter's title or URL gives it."""

import re
import unicodedata
from collections.abc import Sequence
from urllib.parse import unquote

from . import words
from .urls import split

_NUMBER = r"(\d{1,6}(?:\.\d{1,2})?)(?!\d)"
_AFTER_A_WORD = re.compile(rf"(?<![^\W\d_])(?:{words.CHAPTER})[\s._:/=#№-]{{0,3}}{_NUMBER}", re.I)
_BEFORE_A_WORD = re.compile(rf"{_NUMBER}\s?(?:{words.CHAPTER_BEHIND})", re.I)
_BARE = re.compile(rf"(?<![\d.]){_NUMBER}")


def chapter_number(title: str, url: str) -> float | None:
    """Return the number that stands with a word for "chapter", or None if there is none."""
    for text in (unicodedata.normalize("NFKC", title), unquote("?".join(split(url)[1:]))):
        if found := _AFTER_A_WORD.search(text) or _BEFORE_A_WORD.search(text):
            return float(found[1])
    return None


def chapter_numbers(chapters: Sequence[tuple[str, str]]) -> list[float | None]:
    """Return the numbers of a list's chapters, which are given by title and URL.

    Where no word says "chapter", the titles' first numbers count if they tell all apart.
    """
    stated = [chapter_number(title, url) for title, url in chapters]
    if len(chapters) < 2 or any(number is not None for number in stated):
        return stated
    bare = [float(found[1]) for title, _ in chapters if (found := _BARE.search(title))]
    return [*bare] if len(set(bare)) == len(chapters) else stated
