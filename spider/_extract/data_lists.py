"""The lists of pictures that stand in scripts, attributes or data files."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple, cast

from .._judgement.reading import Target
from .._originals.order import based, expected_width, is_base, ordered
from .._originals.sizes import identity, names_furniture, same_name
from .._page import links, literals, words
from .._page.literals import Literal
from .._page.mentions import Copy, looks_like_url, widest
from .._page.page import Page
from .._page.urls import FILM_SUFFIXES, PICTURE_SUFFIXES, names_film, names_media
from .captions import name_in

_WORTH_READING = re.compile(rf"\.(?:{'|'.join(PICTURE_SUFFIXES | FILM_SUFFIXES)})|thumb", re.I)
_AFTER_MARKUP = 10**9
_NOT_THE_PICTURE = words.FURNITURE | words.OTHER_PICTURE - {"fallback"} | words.NOT_CONTENT


@dataclass
class _File:
    slot: str
    href: str
    width: float = 0
    height: float = 0


@dataclass
class _Record:
    files: list[_File]
    texts: dict[str, str] = field(default_factory=dict)


_Arrays = list[tuple[str, list[_Record]]]  # each with the keys that lead to it


class Slide(NamedTuple):
    target: Target
    identities: list[str]  # of all its files, to know it again in the markup
    texts: dict[str, str]


def slide_lists(page: Page) -> list[list[Slide]]:
    """Of the page's own text, the longest first. Arrays under the same keys are one list."""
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
    lists = [_targets(page, path, records, bases) for path, records in found.items()]
    return sorted(
        filter(None, lists), key=lambda slides: (-len(slides), -slides[0].target.copies[0].expected)
    )


def loaded_lists(page: Page) -> list[list[Slide]]:
    """Of the data that the page has fetched: each array by itself, and what stands in none."""
    parsed = [literals.parse(text) for text in page.document.loaded]
    bases, arrays = _bases(page, parsed), _Arrays()
    rests = [rest for data in parsed if (rest := _gather(data, "", arrays))]
    lists = [_targets(page, path, records, bases) for path, records in arrays]
    for slides in (_targets(page, "", [rest], bases) for rest in rests):
        for slide in slides:  # these files need not be of one picture
            slide.target.copies = [copy._replace(trust="near") for copy in slide.target.copies]
        lists.append(slides)
    return list(filter(None, lists))


def _bases(page: Page, parsed: list[Literal]) -> dict[str, str]:
    bases = {
        key: text for data in parsed for key, text in literals.leaves(data) if is_base(key, text)
    }
    if page.document.data and (home := page.document.loaded_by):
        bases["page"] = home.partition("?")[0].rpartition("/")[0]
    return bases


def _gather(literal: Literal, path: str, found: _Arrays) -> _Record | None:
    """What the members say of one picture. If they are several pictures, they go to `found`."""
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
        elif _is_file(key, value):
            members.append((key, _Record([_File("", value)])))
        else:
            texts[key.lower()] = value
    rows = [record for key, record in members if not key.isidentifier() or _is_id(key)]
    is_lone_slide = len(rows) == 1 and len({file.href for file in rows[0].files}) > 1
    if (len(rows) > 1 and not _are_sizes(rows)) or (is_lone_slide and _has_thumbnail(rows[0])):
        found.append((path, rows))
        taken = set(map(id, rows))
        members = [member for member in members if id(member[1]) not in taken]
    files = [
        _File(f"{key or at}.{file.slot}", file.href, file.width, file.height)
        for at, (key, record) in enumerate(members)
        for file in record.files
    ]
    if len(files) == 1 and not files[0].width:
        files[0].width = numbers.get("width") or numbers.get("w", 0)
        files[0].height = numbers.get("height") or numbers.get("h", 0)
    inherited = {key: text for _, record in members for key, text in record.texts.items()}
    return _Record(files, inherited | texts) if files else None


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
    return any(words.has(words.THUMBNAIL, file.slot) for file in record.files)


def _are_sizes(rows: list[_Record]) -> bool:
    """Whether the members of an array are one picture: by name, or by one shape at many widths."""
    files = [row.files[0] for row in rows]
    if len(files) > 16:
        return False
    if all(file.width and file.height for file in files):
        shapes = [file.width / file.height for file in files]
        if len({file.width for file in files}) == len(files) and max(shapes) < 1.03 * min(shapes):
            return True
    names = [f"//x/{file.href}" for file in files]
    is_numbered = len({re.sub(r"\d", "", name) for name in names}) == 1 and not files[0].width
    return not is_numbered and all(same_name(*pair) for pair in combinations(names, 2))


def _targets(page: Page, path: str, records: list[_Record], bases: dict[str, str]) -> list[Slide]:
    targets: dict[str, Slide] = {}
    for record in records:
        copies = [
            Copy(slot, url, file.width or expected_width(url, file.slot), "near")
            for file in record.files
            if not names_furniture(f"//x/{file.href}")
            for slot, url in based(page, file.slot, file.href, bases.items()).items()
        ]
        if not copies:
            continue
        best = max(copies, key=lambda copy: (names_film(copy.url), copy.expected))
        smallest = min(copies, key=lambda copy: copy.expected)
        # The best key is trusted under each base; which of those is right, only a request tells.
        key = best.slot.rpartition("+")[2]
        copies = [
            c._replace(trust="sure") if c.slot.rpartition("+")[2] == key else c for c in copies
        ]
        texts = record.texts
        title = next((texts[name] for name in words.TITLE_KEYS if texts.get(name)), "")
        caption = next((text for name, text in texts.items() if name in words.CAPTION), "")
        target = Target(
            best.url,
            _AFTER_MARKUP + len(targets),
            title or name_in(best.url),
            caption,
            thumbnail=smallest.url if smallest.expected < best.expected else "",
            copies=[best._replace(trust="sure")] if names_film(best.url) else ordered(copies),
            template=f"data {path[-60:]}",
        )
        targets.setdefault(best.url, Slide(target, [identity(copy.url) for copy in copies], texts))
    return list(targets.values())
