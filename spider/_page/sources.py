"""The file that an element displays, once lazy loading has replaced any placeholder."""

from collections.abc import Mapping
from functools import lru_cache

from . import words
from .action_words import says
from .mentions import mentions_in
from .urls import names_media

_NOT_SHOWN = words.OTHER_PICTURE | words.LARGE | words.terms("full fullsize hires download")


@lru_cache(maxsize=1024)
def _is_lazy(name: str) -> bool:
    is_other = words.has(_NOT_SHOWN, name) or name.startswith("on")
    return (
        name != "src"
        and words.has(words.LAZY, name)
        and not (is_other or says(name.removeprefix("data-")))
    )


def shown(attributes: Mapping[str, str]) -> str:
    """Return the file that an `<img>` displays."""
    lazy = {name: value for name, value in attributes.items() if _is_lazy(name)}
    source = attributes.get("src", "").strip()
    source = "" if source.startswith("data:") else source
    for mention in mentions_in("", lazy) if lazy else ():
        if names_media(mention.href) or mention.source.endswith(("src", "original")) or not source:
            return mention.href
    if source:
        return source
    sets = {name: value for name, value in attributes.items() if "srcset" in name}
    return next((mention.href for mention in mentions_in("", sets)), "")


def backdrop(attributes: Mapping[str, str], holds_image: bool) -> str:
    """Return an element's background, or what a script will put into it if it is empty."""
    named = {
        name: value
        for name, value in attributes.items()
        if name == "style"
        or (name.startswith("data-") and not (holds_image or value.startswith(("{", "["))))
    }
    found = [
        mention
        for mention in mentions_in("", named)
        if (mention.source == "@style" or names_media(mention.href))
        and not words.has(words.OTHER_PICTURE, mention.source)
    ]
    found.sort(key=lambda mention: (not _is_lazy(mention.source), mention.source != "@style"))
    return next((mention.href for mention in found if not mention.href.startswith("data:")), "")
