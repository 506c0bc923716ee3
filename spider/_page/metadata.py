"""What a page declares of itself by published standards: JSON-LD, Open Graph, Twitter cards."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress

from .days import stated_day
from .document import Document

_PICTURES = (
    "og:image",
    "og:image:url",
    "og:image:secure_url",
    "twitter:image",
    "twitter:image:src",
)
_FILMS = ("og:video", "og:video:url", "og:video:secure_url")
_NOT_THE_SUBJECT = ("logo", "author", "publisher", "creator", "brand", "itemListElement")
_OWNERS = ("Organization", "Person", "WebSite")
_DAYS = (
    "article:published_time og:published_time og:article:published_time datepublished date"
    " dc.date dc.date.issued dc.date.created dcterms.date dcterms.issued dcterms.created"
    " pubdate publishdate publish_date citation_publication_date"
).split()
_LINKED_DAYS = ("datePublished", "uploadDate", "dateCreated")


def declared_day(document: Document) -> str:
    """Return the day on which a page says that it was published, or ""."""
    stated = (document.meta[name] for name in _DAYS if name in document.meta)
    if day := next(filter(None, map(stated_day, stated)), ""):
        return day
    properties = document.outline.having("meta", "itemprop", "datePublished")
    days = {stated_day(document.outline.attributes(n).get("content", "")) for n in properties}
    for kind, text in document.scripts:
        if "ld+json" in kind and any(key in text for key in _LINKED_DAYS):
            with suppress(ValueError, RecursionError):
                days.update(_linked_days(json.loads(text, strict=False)))
    days.discard("")
    return days.pop() if len(days) == 1 else ""  # several are those of a list's items


def _linked_days(value: object) -> Iterator[str]:
    if isinstance(value, list):
        for member in value:
            yield from _linked_days(member)
    elif isinstance(value, dict) and value.get("@type") not in (*_OWNERS, "Comment"):
        stated = [text for key in _LINKED_DAYS if isinstance(text := value.get(key), str)]
        yield from map(stated_day, stated[:1])
        yield from () if stated else _linked_days([value.get("@graph"), value.get("mainEntity")])


def declared_pictures(document: Document) -> list[str]:
    found = []
    for kind, text in document.scripts:
        if "ld+json" in kind:
            try:
                found += list(_linked_pictures(json.loads(text, strict=False)))
            except (ValueError, RecursionError):
                continue
    found += [document.meta.get(name, "") for name in _PICTURES]
    return _resolved(document, [*found, *document.related("image_src")])


def declared_films(document: Document) -> list[str]:
    return _resolved(document, (document.meta.get(name, "") for name in _FILMS))


def _resolved(document: Document, hrefs: Iterable[str]) -> list[str]:
    urls = (document.resolve(href) for href in hrefs if href.strip())
    return list(dict.fromkeys(filter(None, urls)))


def _linked_pictures(value: object, is_image: bool = False) -> Iterator[str]:
    if isinstance(value, str) and is_image:
        yield value
    elif isinstance(value, list):
        for member in value:
            yield from _linked_pictures(member, is_image)
    elif isinstance(value, dict) and value.get("@type") not in _OWNERS:
        is_image = is_image or value.get("@type") in ("ImageObject", "Photograph")
        for key in sorted(value, key=lambda key: key != "contentUrl"):
            if key not in _NOT_THE_SUBJECT:
                names_it = key == "image" or (is_image and key in ("contentUrl", "url"))
                yield from _linked_pictures(value[key], names_it)
