"""One picture at several sizes: telling its copies by name, and finding the largest on offer."""

import re
from collections.abc import Sequence

from . import regions, sources
from .layout import Anchor
from .page import Page
from .urls import is_picture, split, stem_of

_SIZE_WORDS = (
    "thumb|thumbnail|tn|th|mini|tiny|small|sm|medium|med|md|large|lg|big|xl|full|orig|original"
    "|preview|sample|slide|normal|resized|scaled|web|sized|hires"
)
_SIZE_MARK = re.compile(
    rf"^\.?(?:{_SIZE_WORDS}|\d+px)[-_.]|[-_.@](?:{_SIZE_WORDS}|\d+x\d*|[wh]\d{{3,4}}|\d{{3,4}}(?:px|w)|[a-z])$"
)
_DIMENSION = re.compile(r"[-_.]?\d{3,4}")
_SMALL = re.compile(
    r"thumb|small|medium|preview|sample|resized|\d+x\d+|\d+px|[?&](?:w|width)=", re.I
)
_THUMBNAIL = re.compile(r"thumb|(?<![a-z])(?:tn|mini|tiny)(?![a-z])", re.I)
_LARGE = re.compile(r"full|orig|large", re.I)
_ORIGINAL = re.compile(
    r"\b(?:original\w*|full|download\w*|hi(?:gh)?[- ]?res\w*|herunterladen|vollbild|télécharger"
    r"|descargar|scarica|оригинал\w*|скачать)\b|原图|原寸|元の",
    re.I,
)
_LARGER = re.compile(r"\b(?:larger?|bigger|enlarge|zoom)\b", re.I)
_PAGE_SIZES = ("small", "medium", "large", "x-large", "huge", "full", "full size", "original")
_OTHER_FILE = re.compile(r"\.(?:zip|pdf|py|ipynb|mp4|mov|webm|exe|gz|txt|docx?)$", re.I)
_RESOLUTION = re.compile(r"(\d[\d,]{2,5}) ?[x×] ?(\d[\d,]{2,5})")


def _core(url: str) -> str:
    stem = stem_of(url).lower()
    return _SIZE_MARK.sub("", _SIZE_MARK.sub("", stem)) or stem


def is_small_copy(url: str) -> bool:
    return _THUMBNAIL.search(split(url)[1]) is not None


def is_variant(one: str, other: str) -> bool:
    """Whether two URLs name one picture, as `a.jpg`, `a.800.jpg` and `thumbs/a_small.jpg` do."""
    if not (is_picture(one) and is_picture(other)):
        return one == other
    short, long = sorted((_core(one), _core(other)), key=len)
    added = long[len(short) :]
    if added and short[-1:].isdigit() and added[0].isdigit():
        return False
    return long.startswith(short) and (not added or _DIMENSION.fullmatch(added) is not None)


def larger_file(
    page: Page, url: str, shown: str, around: Anchor | None, declared: Sequence[str]
) -> str:
    """The best file for a picture on display: `url`, unless a link or the metadata has better."""
    best, best_points = url, 0.0
    for anchor in page.anchors:
        points = _link_points(page, anchor, shown, anchor is around)
        if points > best_points:
            best, best_points = anchor.url, points
    if around and best_points < 4:
        for href in sources.originals(page.outline.attributes(around.node)):
            return page.resolve(href) or best
    if best == shown and _SMALL.search(shown):
        plain = (
            other for other in declared if is_variant(other, shown) and not _SMALL.search(other)
        )
        return next(plain, best)
    return best


def _link_points(page: Page, anchor: Anchor, shown: str, is_around: bool) -> float:
    is_file = is_picture(anchor.url) and ":" not in stem_of(anchor.url)  # not a wiki's File: page
    if anchor.url in (shown, page.url) or _OTHER_FILE.search(split(anchor.url)[1]):
        return 0
    if not (is_file or is_around or page.outline.text_amount[anchor.node] < 30):
        return 0
    attributes = page.outline.attributes(anchor.node)
    said = " ".join((page.outline.text(anchor.node), attributes.get("title", "")))
    said += " " + page.outline.classes(anchor.node).replace("_", " ")
    original = bool(_ORIGINAL.search(said)) or "download" in attributes
    if not is_file:
        return 0.5 * ("download" in attributes or (original and _is_download(anchor.url)))
    variant = is_variant(anchor.url, shown)
    pictured = bool(page.first_picture(anchor.node))
    if not (is_around or variant) and (pictured or anchor.regions & regions.AD):
        return 0
    if not (is_around or variant or original or _LARGER.search(said)):
        return 0
    if pictured and not is_around and _LARGE.search(split(shown)[1]):
        return 0  # a filmstrip's copy of what is on display at full size already
    smaller = bool(_SMALL.search(anchor.url))
    if smaller and not _SMALL.search(shown) and not (is_around or original or _area(said)):
        return 0
    return 1 + is_around + variant + 3 * original - 0.9 * smaller + min(_area(said) / 1e8, 0.5)


def _is_download(url: str) -> bool:
    return re.search(r"download.*\d|\d.*download", "?".join(split(url)[1:])) is not None


def _area(label: str) -> int:
    found = _RESOLUTION.search(label)
    return int(found[1].replace(",", "")) * int(found[2].replace(",", "")) if found else 0


def original_of(page: Page, url: str, node: int, record: int) -> str:
    """For a list's link to a picture file: the larger file that its record offers, if any."""
    outline = page.outline
    parts = [*page.within(outline.images, node)[:1], node]
    while parts[-1] > record:
        parts.append(outline.parent[parts[-1]])
    for part in parts:
        for href in sources.originals(outline.attributes(part)):
            larger = page.resolve(href)
            # A lazy loader's "data-original" is only the thumbnail.
            if larger and href != page.first_picture(node):
                return larger
    beside = [page.anchor_at[other] for other in page.within(page.anchor_nodes, record)[:10]]
    offers = (anchor.url for anchor in beside if _link_points(page, anchor, url, False) >= 4)
    return next(offers, url)


def larger_page(page: Page) -> str | None:
    """This page at a larger size, where a switch such as "small | medium" offers one."""
    own = _core(page.url)
    offers = [
        (_PAGE_SIZES.index(label), anchor.url)
        for anchor in page.anchors
        if page.outline.text_amount[anchor.node] < 10
        and (label := page.outline.text(anchor.node).lower()) in _PAGE_SIZES[1:]
        and anchor.url != page.url
        and (_core(anchor.url) == own or anchor.url.startswith(page.url))
        and not is_picture(anchor.url)
        and not _shows_larger(page, anchor, label)
    ]
    return max(offers)[1] if offers else None


def _shows_larger(page: Page, anchor: Anchor, label: str) -> bool:
    """A switch leaves the current size unlinked."""
    outline = page.outline
    holder = outline.parent[outline.parent[anchor.node]] or anchor.node
    linked = {outline.text(node).lower() for node in page.within(page.anchor_nodes, holder)}
    shown = " ".join(map(str, outline.element(holder).itertext())).lower().split()
    larger = _PAGE_SIZES[_PAGE_SIZES.index(label) + 1 :]
    return len(shown) < 12 and any(size in shown and size not in linked for size in larger)
