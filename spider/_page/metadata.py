"""What a page declares of itself by published standards: JSON-LD, Open Graph, Twitter cards."""

import json
from collections.abc import Iterable, Iterator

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
