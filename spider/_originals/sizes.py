"""What URL conventions tell of a picture's size, and of which URLs are one picture's."""

import re
from functools import lru_cache
from urllib.parse import unquote

from .._page import words
from .._page.urls import absolute, file_name, names_media, origin_of, split, stem_of

_ANY_SIZE = "|".join(sorted(words.SIZES, key=len, reverse=True))
_SMALL_SIZE = "|".join(sorted(words.SMALL, key=len, reverse=True))
_MEASURE = r"\d{2,4}x(?:\d{0,4}|n)|x\d{2,4}|c?[wh]\d{2,4}|\d{2,4}(?:px|w|h)|\dx"
_MARK = re.compile(rf"^\.?(?:{_ANY_SIZE}|\d+px)[-_.]|(?:[-_.@](?:{_ANY_SIZE}|{_MEASURE}))+$", re.I)
# These may as well be part of the name, so they serve only where the bytes have the last word.
_POSSIBLE_MARK = re.compile(r"(?<=.)[-_.](?:[1-9]\d{2,3}|[a-z]{1,2}|\d[a-z])$", re.I)
_SIZE_TOKEN = re.compile(rf"{_ANY_SIZE}|{_MEASURE}|[1-9]\d{{2,3}}|[a-z]{{1,2}}|\d[a-z]")
_TRANSFORM = (
    r"[swh]\d{2,4}(?:-\w{1,5})*|\d{2,4}x\d{0,4}|(?:\w+[_=]\w+,)*(?:[wh]|width)[_=]\d+(?:,[\w=:.]+)*"
)
_SMALL_FOLDER = re.compile(rf"[._]?(?:{_SMALL_SIZE})|{_TRANSFORM}", re.I)
_SIZE_FOLDER = re.compile(rf"[._]?(?:{_ANY_SIZE})s?|{_TRANSFORM}", re.I)
_WIDTH = re.compile(
    r"(?<![a-z\d])(?:(?:w|width|maxwidth|resize|fit|size|s)[=_-]?(\d{2,4})(?![a-z\d])"
    r"|(\d{2,4})(?:x\d{0,4}|xn|px|w)(?![a-z\d]))"
)
_SEPARATORS = re.compile(r"[-_.@ ]+")
_LONGEST_NAME = 300
THUMBNAIL_WIDTH = 330  # pixels, up to which a picture is a thumbnail


def _stem(url: str) -> str:
    return (file_name(url).rpartition(".")[0] or stem_of(url))[-_LONGEST_NAME:]


def is_thumbnail(url: str) -> bool:
    return words.has(words.THUMBNAIL, "?".join(split(url)[1:]))


def is_of_theme(url: str) -> bool:
    folders, _, name = split(url)[1].rpartition("/")
    return words.has(words.THEME_FOLDERS, folders) and not name.lower().endswith((".jpg", ".jpeg"))


def names_ornament(url: str) -> bool:
    """Return True if a URL is named like an icon, a logo or a theme's picture.

    A photograph may be called "stars" or "flag", but icons are not made as JPEG.
    """
    url = behind_proxy(url) or url
    folders, _, name = unquote(split(url)[1]).rpartition("/")
    is_photograph = name.lower().endswith((".jpg", ".jpeg"))
    if words.has(words.BRANDING if is_photograph else words.ORNAMENTS, name) or "logo." in name:
        return True
    last = folders.rpartition("/")[2]
    is_themed = is_of_theme(url)
    return (
        is_themed
        or words.has(words.BRANDING if is_photograph else words.ORNAMENTS, last)
        or words.has(words.AVATARS, folders)
    )


def names_placeholder(url: str) -> bool:
    return words.has(words.PLACEHOLDER, split(url)[1].rpartition("/")[2])


def stated_width(url: str) -> int:
    """Return the width in `a-300x200.jpg`, `800px-a.jpg` or `a.jpg?w=640`; 0 if none is stated."""
    found = _WIDTH.findall(unquote("?".join(split(url)[1:]))[-_LONGEST_NAME:].lower())
    return int("".join(found[-1])) if found else 0


@lru_cache(maxsize=4096)
def _tokens(url: str) -> list[str]:
    tokens = [token for token in _SEPARATORS.split(_stem(url).lower()) if token]
    return tokens[1:] if tokens[1:] and (tokens[0] in words.SIZES or "px" in tokens[0]) else tokens


def same_name(one: str, other: str) -> bool:
    """Return whether two URLs may name one picture, as `a.800.jpg` and `thumbs/a_small.jpg` do."""
    first, second = _tokens(one), _tokens(other)
    shared = 0
    while shared < min(len(first), len(second)) and first[shared] == second[shared]:
        shared += 1
    rests = first[shared:], second[shared:]
    if not shared or not all(map(_SIZE_TOKEN.fullmatch, rests[0] + rests[1])):
        return False
    if all(rest and rest[0].isdecimal() for rest in rests):  # two sizes, or two serial numbers?
        low, high = sorted(int(rest[0]) for rest in rests)
        return high > 1.3 * low and not "".join(first[:shared]).isalpha()
    return True


def bare_name(url: str) -> str:
    """Return a file's name without its suffix, and without what may state a size."""
    first, *others = _tokens(url) or [""]
    while others and _SIZE_TOKEN.fullmatch(others[-1]) and not others[-1].isdecimal():
        others.pop()
    return " ".join([first, *others])


def behind_proxy(url: str) -> str | None:
    """Return the picture that a resizer was asked for, as in `/resize?url=/a.jpg&w=200`."""
    for pair in split(url)[2].split("&"):
        value = unquote(pair.partition("=")[2])
        if value.startswith(("/", "http://", "https://")) and names_media(value):
            return absolute(origin_of(url) + value if value[0] == "/" else value)
    return None


def without_parameters(url: str) -> str:
    address, _, query = url.partition("?")
    kept = [
        pair
        for pair in query.split("&")
        if pair and pair.partition("=")[0].lower() not in words.RESIZING
    ]
    address = re.sub(r"=[swh]\d{2,4}(?:-\w{1,6})*$", "", address)
    return f"{address}?{'&'.join(kept)}" if kept else address


def without_marks(url: str, *, boldly: bool = False) -> str:
    marks = (_MARK, _POSSIBLE_MARK) if boldly else (_MARK,)
    address, question, query = url.partition("?")
    folder, _, name = address.rpartition("/")
    stem, dot, suffix = name.rpartition(".")
    if not names_media(name) or len(name) > _LONGEST_NAME:
        return url
    if names_media(stem):  # a.jpg.webp
        stem, dot, suffix = stem.rpartition(".")
    stem = next((bare for mark in marks if (bare := mark.sub("", stem)) not in ("", stem)), stem)
    return f"{folder}/{stem}{dot}{suffix}{question}{query}"


def _without_folders(url: str, folder: re.Pattern[str]) -> str:
    address, question, query = url.partition("?")
    *folders, name = address.split("/")[3:] or [""]
    for at, inner in enumerate(folders):
        if names_media(inner):  # a picture's copies, in a folder of its name
            folders, name = folders[:at], inner
            break
    kept = [part for part in folders if len(part) > _LONGEST_NAME or not folder.fullmatch(part)]
    return "/".join((origin_of(url), *kept, name)) + question + query


def without_small_folders(url: str) -> str:
    return _without_folders(url, _SMALL_FOLDER)


def is_size_folder(name: str) -> bool:
    return len(name) <= _LONGEST_NAME and _SIZE_FOLDER.fullmatch(name) is not None


@lru_cache(maxsize=1024)
def unresized(url: str) -> set[str]:
    """Return the URL less its parameters, less its suffix too, and less its small folders too."""
    plain = without_parameters(url)
    bare = without_marks(plain, boldly=True), without_marks(without_small_folders(plain))
    return {plain, *bare} - {url}


@lru_cache(maxsize=4096)
def identity(url: str) -> str:
    """Return what is left of a URL without its sizes. Two that share it are one picture."""
    url = _without_folders(without_parameters(behind_proxy(url) or url), _SIZE_FOLDER)
    address, _, query = without_marks(url).partition("://")[2].partition("?")
    address = address.rpartition(".")[0] if names_media(address) else address
    return f"{address}?{query if '=' in query or names_media(query) else ''}"
