"""Where an original may be that no page names: general edits of a copy's URL, each tried alone."""

import re
from collections.abc import Iterator
from functools import lru_cache

from .._actions.urls import asks_to_do, commands
from .._page import words
from .._page.mentions import Variant
from .._page.outline import words_of
from .._page.urls import names_film, names_media, origin_of, split, suffix_of
from . import sizes
from .conventions import CONVENTIONS
from .order import LINKED
from .wrapped import inner_url

UNWRAPPED, ENLARGED = "the URL inside it", "with a larger number"
_UP_TO_FILE, _BY_CONVENTION = "less all after its file", "'s way"
ASKED_WIDTH = 4096
_MOST_GUESSES, _LONGEST_URL = 7, 2000
_OPTIONS = re.compile(
    r"\$?[a-z][\w-]{0,20}[=:].+|(?:[a-z]{1,3}_[^,]{1,40},)+[a-z]{1,3}_[^,]+", re.I
)
_LONE_OPTION = re.compile(r"[a-z]{1,3}_[\w.]{1,12}")
_NEIGHBOURS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1))
_SIZE_WORD = re.compile(
    rf"(?<=[-_./=])(?:{'|'.join(sorted(words.SMALL | {'large', 'big'}))})(?=[/&]|\.\w+(?:\?|$)|$)"
)
_NUMBER = re.compile(
    r"(?:(?<=[/?&,:=])(?:(?:max-?)?(?:w|width|h|height)|wid|hei|size|resize|fit)[=_:/-]"
    r"|(?<=_)(?=\d{2,4}x\.))(\d{2,4}(?:(?:%2C|[,x:])\d{2,4})?)(?!\d)",
    re.I,
)
_DIGITS = re.compile(r"\d{2,4}")
_ONES = str.maketrans("23456789", "1" * 8)

Edits = Iterator[tuple[str, str]]


def guesses_for(variants: tuple[Variant, ...]) -> list[Variant]:
    """Return guesses from the best variant that is surely of the picture, the likeliest first."""
    best = next((variant for variant in variants if variant.trust in ("sure", "shown")), None)
    if best is None or names_film(best.url) or len(best.url) > _LONGEST_URL:
        return []
    if best.source.startswith("iiif"):  # a manifest's word is final
        return []
    if "aHR0c" not in best.url and not _has_edits(best.url.translate(_ONES)):
        return []
    found: dict[str, Variant] = {}
    for how, url in (*_sources(best.url), *_other_sizes(best.url, best.expected < LINKED)):
        if all(url != variant.url for variant in variants):
            found.setdefault(url, Variant(f"{best.source}, {how}", url, 0, "guess"))
    return list(found.values())[:_MOST_GUESSES]


@lru_cache(maxsize=256)
def _has_edits(form: str) -> bool:
    """Return True if any guess can be made from a URL of this form.

    A list's URLs mostly differ in their digits alone, which matter only in base64.
    """
    return bool(_sources(form) or next(_other_sizes(form, boldly=True), None))


def ends_the_search(guess: Variant) -> bool:
    """Return whether this is the upload, if it is the picture at all."""
    return guess.source.endswith((UNWRAPPED, _UP_TO_FILE, _BY_CONVENTION))


def is_styled(url: str) -> bool:
    """Return True if a URL names one of a resizer's styles, as `/styles/wide/a.jpg` does."""
    return not words.STYLE_FOLDERS.isdisjoint(split(url)[1].split("/")[:-2])


def is_made_from(url: str, source: str) -> bool:
    """Return whether one URL is the other with a resizer's orders added."""
    orders = set(words_of(url)).difference(words_of(source))
    if source == url.partition("?")[0] and not _has_resizing_query(url):
        return False  # the query may name a version
    return words.ORIGINAL.isdisjoint(orders) and any(source == each for _, each in _sources(url))


@lru_cache(maxsize=512)
def _sources(url: str) -> tuple[tuple[str, str], ...]:
    found = [
        (name + _BY_CONVENTION, convention.pattern.sub(convention.replacement, url, 1))
        for name, convention in CONVENTIONS.items()
    ]
    if (inner := inner_url(url)) and not (commands(inner, origin_of(url)) or asks_to_do(inner)):
        found += [(f"unresized, {UNWRAPPED}", sizes.without_marks(inner)), (UNWRAPPED, inner)]
    plain = sizes.without_parameters(url)
    found += [
        (_UP_TO_FILE, file := _up_to_file(url)),
        ("less its parameters", plain),
        ("less its suffix", sizes.without_marks(plain)),
        ("less its query", _without_query(url)),
        *_without_options(sizes.without_marks(plain)),
        (
            "less its small folders",
            sizes.without_marks(sizes.without_small_folders(plain if file == url else file)),
        ),
    ]
    return tuple((how, source) for how, source in found if source != url)


def _up_to_file(url: str) -> str:
    """Return a URL up to the folder that is named like a file.

    Some resizers keep a picture's copies in a folder of its name.
    """
    *folders, _ = split(url)[1].split("/")
    at = next((at for at, folder in enumerate(folders) if names_media(folder)), None)
    if at is None:
        return url
    return origin_of(url) + "/".join(folders[: at + 1])


def _has_resizing_query(url: str) -> bool:
    query = split(url)[2]
    return words.has(words.RESIZING | words.SIZES, query) or bool(
        sizes.stated_width(f"//x/?{query}")
    )


def _without_query(url: str) -> str:
    """Return a URL without its query, unless that says which picture, as to a script."""
    _, path, query = split(url)
    if _has_resizing_query(url):
        is_named = names_media(path) or (not suffix_of(path) and any(map(str.isdigit, path)))
    else:
        is_named = names_media(path) and not words.has(words.WHICH_PICTURE, query)
    return url.partition("?")[0] if is_named else url


def _without_options(url: str) -> Edits:
    """Yield a URL without the folders that are a resizer's options.

    A resizer's own name or a signature may stand beside its options.
    """
    _, path, query = split(url)
    *folders, name = path.split("/")[1:] or [""]
    marked = [at for at in range(len(folders)) if _is_option(folders, at)]
    if not marked or any(map(names_media, folders)):
        return
    start = end = marked[-1]
    while start - 1 in marked or (start and _LONE_OPTION.fullmatch(folders[start - 1])):
        start -= 1
    while end + 1 < len(folders) and _LONE_OPTION.fullmatch(folders[end + 1]):
        end += 1
    runs = [(start - left, end + right) for left, right in _NEIGHBOURS]
    if start == end and folders[start].lower().strip("._") in words.SIZES:
        runs = [] if folders[start].lower() in words.ORIGINAL else runs[:1]
    if marked[0] < start:
        runs[1:1] = [(marked[0], end), (marked[0], end + 1)]
    for at, (first, last) in enumerate(runs):
        if first >= 0 and last < len(folders):
            kept = "/".join((origin_of(url), *folders[:first], *folders[last + 1 :], name))
            yield f"less its options {at}", f"{kept}?{query}" if query else kept


def _is_option(folders: list[str], at: int) -> bool:
    """Return True for a resizer's option, alone or in a pair like `styles/wide` or `max/800`."""
    if sizes.is_size_folder(folders[at]) or _OPTIONS.fullmatch(folders[at]):
        return True
    pairs = (folders[max(at - 1, 0) : at + 1], folders[at : at + 2])
    return any(
        pair[0] in words.STYLE_FOLDERS or (pair[0] in words.MEASURE_FOLDERS and pair[1].isdigit())
        for pair in pairs
        if len(pair) == 2
    )


def _other_sizes(url: str, boldly: bool) -> Edits:
    origin = origin_of(url)
    rest = url.removeprefix(origin)
    if boldly and (bare := sizes.without_marks(sizes.without_parameters(url), boldly=True)) != url:
        yield "less what may be a suffix", bare
    if last := [*_SIZE_WORD.finditer(rest)][-1:]:
        word = last[0]
        for larger in ("original", "full", "large")[: 2 if word[0] in words.LARGE else 3]:
            yield f"as {larger}", origin + rest[: word.start()] + larger + rest[word.end() :]
    numbers = [int(number) for found in _NUMBER.findall(rest) for number in _DIGITS.findall(found)]
    if 0 < (most := max(numbers, default=0)) < ASKED_WIDTH:

        def enlarged(found: re.Match[str]) -> str:
            size = _DIGITS.sub(lambda number: str(int(number[0]) * ASKED_WIDTH // most), found[1])
            return found[0].removesuffix(found[1]) + size

        yield ENLARGED, origin + _NUMBER.sub(enlarged, rest)
