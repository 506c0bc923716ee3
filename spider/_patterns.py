"""The user's regular expressions, as in GALLERY_FOLLOW and GALLERY_EXCLUDE."""

import re
from dataclasses import dataclass

from scrapy.settings import BaseSettings
from scrapy.utils.misc import arg_to_iter


@dataclass(frozen=True)
class AnyOf:
    """Several expressions. Each stays by itself, and so keeps its own flags and groups."""

    patterns: tuple[re.Pattern[str], ...]

    def search(self, text: str) -> bool:
        """Return True if any of them matches a part of a text."""
        return any(each.search(text) for each in self.patterns)


def pattern(settings: BaseSettings, name: str) -> AnyOf | None:
    """Return a setting's regular expressions, or None if it has none."""
    found = []
    for given in filter(None, arg_to_iter(settings[name])):
        try:
            found.append(given if isinstance(given, re.Pattern) else re.compile(str(given)))
        except re.error as error:
            raise ValueError(f"{name} is not a regular expression: {error}, in {given!r}") from None
    return AnyOf(tuple(found)) if found else None
