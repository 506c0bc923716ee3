"""The URLs in CSS."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import tinycss2

_DEEPEST = 3


@lru_cache(maxsize=256)
def background_in(declarations: str) -> str:
    """Return the first picture of a background, or of a variable that may stand for one."""
    if "url(" not in declarations.lower():
        return ""
    for declaration in tinycss2.parse_declaration_list(declarations):
        if declaration.type == "declaration" and _may_be_background(declaration.lower_name):
            urls = _urls(declaration.value, _DEEPEST)
            if url := next((url for url in urls if not url.startswith("data:")), ""):
                return url
    return ""


def url_in(value: str) -> str:
    return background_in(f"background:{value}")


def _may_be_background(name: str) -> bool:
    return "background" in name or name.startswith("--")


def _urls(tokens: Iterable[Any], depth: int) -> Iterator[str]:
    for token in tokens:
        if token.type == "url":
            yield token.value
        elif token.type == "function" and depth:
            if token.lower_name.endswith(("url", "image-set")):
                yield from (part.value for part in token.arguments if part.type == "string")
            yield from _urls(token.arguments, depth - 1)
