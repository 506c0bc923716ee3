"""The data in a script or a JSON file, read leniently: brackets, keys, strings and numbers."""

import json
import re
from collections.abc import Iterator
from typing import TypeAlias

# The members of an object, an array or a call, each with its key or "".
Literal: TypeAlias = "list[tuple[str, Literal | str | float]]"

_DEEPEST = 48
# A string that is never closed runs to the end of its line, so nothing is scanned twice.
# Escapes are taken in batches that cannot be given back, or each would cost the engine memory.
_STRING = (
    "|".join(
        rf"{quote}[^{quote}\\\n]*(?:(?=(?P<{name}>(?:\\.[^{quote}\\\n]*){{1,999}}))(?P={name}))*{quote}?"
        for quote, name in (('"', "double"), ("'", "single"))
    )
    + "|`[^`]*`?"
)
_TOKEN = re.compile(
    rf"(?P<comment>//[^\n]*|/\*(?s:.*?)(?:\*/|\Z))"
    rf"|(?:(?P<string>{_STRING})|(?P<word>[\w$]+))(?P<names>\s{{0,9}}(?::|=(?![=>])))?"
    r"|(?P<opens>[\[{(])|(?P<closes>[\]})])|[,;]"
)
_STRINGS = re.compile(_STRING)


def parse(script: str, depth: int = 0) -> Literal:
    """Return the literals of a script.

    Code between the literals is passed over. A string that holds JSON is read as well.
    """
    root: Literal = []
    path, key, too_deep = [root], "", 0
    for token in _TOKEN.finditer(script):
        string, word = token["string"], token["word"]
        if token["names"]:
            key = word or string[1:-1]
            continue
        if string:
            text = _unquoted(string)
            is_data = '{"' in text and depth + len(path) < _DEEPEST
            path[-1].append((key, parse(text, depth + len(path)) if is_data else text))
        elif word and word.isascii() and word.isdigit() and len(word) < 7:
            path[-1].append((key, float(word)))
        elif token["opens"] and depth + len(path) < _DEEPEST:
            inner: Literal = []
            path[-1].append((key, inner))
            path.append(inner)
        elif token["opens"]:
            too_deep += 1
        elif token["closes"] and too_deep:
            too_deep -= 1
        elif token["closes"] and len(path) > 1:
            path.pop()
        elif word or token["comment"]:
            continue
        key = ""
    return root


def leaves(literal: Literal, path: str = "") -> Iterator[tuple[str, str]]:
    """Yield every string, with the keys that lead to it."""
    for key, value in literal:
        if isinstance(value, list):
            yield from leaves(value, f"{path}.{key}" if key else path)
        elif isinstance(value, str):
            yield f"{path}.{key}" if key else path, value


def strings_in(script: str) -> list[str]:
    return [_unquoted(string[0]) for string in _STRINGS.finditer(script)]


def _unquoted(string: str) -> str:
    text = string[1:].removesuffix(string[0])
    if "\\" not in text:
        return text
    try:
        text = str(json.loads(f'"{text}"', strict=False))
    except ValueError:
        return text.replace("\\'", "'").replace("\\/", "/")
    return text.encode("utf-8", "replace").decode()
