"""The lists of pictures that stand in scripts, attributes or data files."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from html import unescape
from itertools import combinations
from typing import NamedTuple, cast

from .._originals.order import based, expected_width, is_base, ordered
from .._originals.sizes import identity, names_ornament, same_name
from .._page import links, literals, words
from .._page.literals import Literal
from .._page.mentions import Variant, looks_like_url, widest
from .._page.page import Page
from .._page.urls import FILM_SUFFIXES, PICTURE_SUFFIXES, file_name, names_film, names_media

_WORTH_READING = re.compile(rf"\.(?:{'|'.join(PICTURE_SUFFIXES | FILM_SUFFIXES)})|thumb", re.I)
_FOLDER = re.compile(r"""(?:^|["'=(])((?:\.{0,2}/)?(?:[\w-]{1,40}/){1,6})$""")
_LINKED_IMAGE = re.compile(
    r"""<a\s[^<>]{0,300}?href=["']([^"'<>{}]+)["'][^<>]{0,300}>\s{0,40}"""
    r"""<img\s[^<>]{0,300}?src=["']([^"'<>]+)"""
)
_NOT_A_WORK = ("Organization", "Person")  # in JSON-LD, where their pictures are logos and avatars
_NOT_THE_PICTURE = (words.ORNAMENTS | words.OTHER_PICTURE | words.NOT_CONTENT) - {"fallback", "rss"}


@dataclass
class _File:
    source: str
    href: str
    width: float = 0
    height: float = 0


@dataclass
class _Record:
    files: list[_File]
    texts: dict[str, str] = field(default_factory=dict)


_Arrays = list[tuple[str, list[_Record]]]  # each with the keys that lead to it


class Slide(NamedTuple):
    """One member of a list in data."""

    url: str  # of its best variant
    variants: list[Variant]
    path: str  # the keys that lead to its list
    title: str
    description: str
    thumbnail: str
    texts: dict[str, str]


def slide_lists(page: Page) -> list[list[Slide]]:
    """Return the lists in the page's own scripts and attributes, the longest first.

    Arrays under the same keys are one list.
    """
    scripts = [text for kind, text in page.document.scripts if "template" not in kind]
    literal = "//@*[starts-with(., '[') or starts-with(., '{')]"
    scripts += cast("list[str]", page.outline.root.xpath(literal, smart_strings=False))
    parsed = [
        literals.parse(text) for text in scripts if _WORTH_READING.search(text) or len(text) < 500
    ]
    if not parsed:
        return []
    bases, arrays = _bases(page, parsed), _Arrays()
    for data in parsed:
        _gather(data, "", arrays)
    found: defaultdict[str, list[_Record]] = defaultdict(list)
    for path, records in arrays:
        found[path] += records
    lists = [_slides(page, path, records, bases) for path, records in found.items()]
    return sorted(
        filter(None, lists), key=lambda slides: (-len(slides), -slides[0].variants[0].expected)
    )


def loaded_lists(page: Page) -> list[list[Slide]]:
    """Return the lists in the data that a page has fetched: each array, and what stands in none."""
    parsed = [literals.parse(text) for text in page.document.loaded]
    bases, arrays = _bases(page, parsed), _Arrays()
    rests = [rest for data in parsed if (rest := _gather(data, "", arrays))]
    lists = [_slides(page, path, records, bases) for path, records in arrays]
    for slides in (_slides(page, "", [rest], bases) for rest in rests):
        for slide in slides:  # these files need not be of one picture
            slide.variants[:] = [variant._replace(trust="near") for variant in slide.variants]
        lists.append(slides)
    return list(filter(None, lists))


class _Bases(NamedTuple):
    """The folders that a script may put before a file's name, by where each was found."""

    named: dict[str, str]  # under a key such as "base"
    possible: dict[str, str]  # for a bare name only


def _bases(page: Page, parsed: list[Literal]) -> _Bases:
    strings = [pair for data in parsed for pair in literals.leaves(data)]
    named = {key: text for key, text in strings if is_base(key, text)}
    home = (page.document.loaded_by or page.url).partition("?")[0]
    if page.document.data and page.document.loaded_by:
        named["page"] = home.rpartition("/")[0]
    folders = [found[1] for _, text in strings if (found := _FOLDER.search(text[-200:]))]
    folders += page.script_urls.folders
    possible = {f"folder {folder}": folder for folder in folders if folder not in named.values()}
    if home.endswith((".html", ".htm")) and "/index." not in home:
        possible["page's name"] = home.rpartition(".")[0]
    return _Bases(named, possible)


def _gather(literal: Literal, path: str, found: _Arrays) -> _Record | None:
    """Return what the members say of one picture.

    If they are several pictures, they go to `found`.
    """
    members: list[tuple[str, _Record]] = []
    texts, numbers = {}, {}
    for key, value in literal:
        if words.has(_NOT_THE_PICTURE, key):
            continue
        if isinstance(value, list):
            inner = _gather(value, f"{path}.{key}" if key.isidentifier() else path, found)
            members += [(key, inner)] if inner else []
        elif isinstance(value, float):
            numbers[key.lower()] = value
        elif "srcset" in key.lower():
            members += [(key, _Record([_File("", m.href, m.width)])) for m in widest("", value)]
        elif linked := _LINKED_IMAGE.findall(value):
            members += [("", _of_linked_image(*hrefs)) for hrefs in linked if names_media(hrefs[0])]
        elif _is_file(key, value):
            members.append((key, _Record([_File("", value)])))
        else:
            texts[key.lower()] = value
    if texts.get("@type") in _NOT_A_WORK:
        return None
    rows = [record for key, record in members if not key.isidentifier() or _is_id(key)]
    is_lone_slide = len(rows) == 1 and len({file.href for file in rows[0].files}) > 1
    if (len(rows) > 1 and not _are_sizes(rows)) or (is_lone_slide and _has_thumbnail(rows[0])):
        found.append((path, rows))
        taken = set(map(id, rows))
        members = [member for member in members if id(member[1]) not in taken]
    files = [
        _File(f"{key or at}.{file.source}", file.href, file.width, file.height)
        for at, (key, record) in enumerate(members)
        for file in record.files
    ]
    if len(files) == 1 and not files[0].width:
        files[0].width = numbers.get("width") or numbers.get("w", 0)
        files[0].height = numbers.get("height") or numbers.get("h", 0)
    inherited = {key: text for _, record in members for key, text in record.texts.items()}
    return _Record(files, inherited | texts) if files else None


def _of_linked_image(href: str, source: str) -> _Record:
    """Return the record of a thumbnail and its file, which stand as markup in a description."""
    return _Record([_File("original", unescape(href)), _File("thumbnail", unescape(source))])


def _is_id(key: str) -> bool:
    return sum(map(str.isdigit, key)) > 1 and not words.has(words.SIZES | words.RESIZING, key)


def _is_file(key: str, value: str) -> bool:
    if key.lower() in words.TITLE_KEYS and "/" not in value and key.lower() != "name":
        return False
    if names_media(value):
        return "<" not in value and not value.endswith(".svg")
    is_picture_key = words.has(words.PICTURE_KEYS, key) and not words.has(words.BASE, key)
    return is_picture_key and looks_like_url(value) and not links.is_document(f"//x/{value}")


def _has_thumbnail(record: _Record) -> bool:
    return any(words.has(words.THUMBNAIL, file.source) for file in record.files)


def _are_sizes(rows: list[_Record]) -> bool:
    """Return whether the members of an array are one picture: by name, or by one shape at many
    widths.
    """
    files = [row.files[0] for row in rows]
    if len(files) > 16:
        return False
    if all(file.width and file.height for file in files):
        shapes = [file.width / file.height for file in files]
        if len({file.width for file in files}) == len(files) and max(shapes) < 1.03 * min(shapes):
            return True
    names = [f"//x/{file.href}" for file in files]
    if len(set(map(file_name, names))) == 1 and len(set(map(identity, names))) > 2:
        return False  # each project's "cover.jpg", in a folder of its own
    is_numbered = len({re.sub(r"\d", "", name) for name in names}) == 1 and not files[0].width
    return not is_numbered and all(same_name(*pair) for pair in combinations(names, 2))


def _slides(page: Page, path: str, records: list[_Record], bases: _Bases) -> list[Slide]:
    slides: dict[str, Slide] = {}
    for record in records:
        variants = [
            variant
            for file in record.files
            if not names_ornament(f"//x/{file.href}")
            for variant in _variants(page, file, bases)
        ]
        if not variants:
            continue
        best = max(variants, key=lambda variant: (names_film(variant.url), variant.expected))
        smallest = min(variants, key=lambda variant: variant.expected)
        # The best key is trusted under each base; which of those is right, only a request tells.
        key = best.source.rpartition("+")[2]
        variants = [
            v._replace(trust="sure") if v.source.rpartition("+")[2] == key else v for v in variants
        ]
        texts = record.texts
        slide = Slide(
            best.url,
            [best._replace(trust="sure")] if names_film(best.url) else ordered(variants),
            path,
            next((texts[name] for name in words.TITLE_KEYS if texts.get(name)), ""),
            next((text for name, text in texts.items() if name in words.CAPTION), ""),
            smallest.url if smallest.expected < best.expected else "",
            texts,
        )
        slides.setdefault(best.url, slide)
    return list(slides.values())


def _variants(page: Page, file: _File, bases: _Bases) -> list[Variant]:
    """Return the URLs that a name may stand for, the likeliest first."""
    urls = based(page, file.source, file.href, bases.named.items())
    if "/" not in file.href:
        urls |= based(page, file.source, file.href, bases.possible.items())
    return [
        Variant(source, url, file.width or expected_width(url, _names_in(source)), "near")
        for source, url in urls.items()
    ]


def _names_in(source: str) -> str:
    """Return a file's key, and its base's if that says that the files there are small."""
    base, _, key = source.rpartition("+")
    return source if words.has(words.SMALL, base.rpartition(".")[2]) else key
