"""Pictures that a page declares outside its visible markup: in metadata, or in a script's data."""

import json
import re
from collections.abc import Iterator

from .page import Page
from .urls import is_picture

_SOCIAL = ("og:image", "og:image:url", "og:image:secure_url", "twitter:image", "twitter:image:src")
_NOT_THE_SUBJECT = ("logo", "author", "publisher", "creator", "brand", "itemListElement")
_STRING = r"""(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
_FLAT_OBJECT = re.compile(r"\{[^{}]{20,4000}\}")
_FIELD = re.compile(rf"""(?<!\w)["']?(\w{{1,30}})["']?\s*:\s*({_STRING})""")
_SMALL_KEY = re.compile(r"thumb|small|preview|msrc", re.I)
_LARGE_KEYS = ("download", "orig", "full", "big", "large", "")


def metadata_pictures(page: Page) -> list[str]:
    """From JSON-LD, Open Graph, Twitter cards and `<link rel=image_src>`."""
    outline = page.outline
    found: list[str] = []
    for node in outline.named("script"):
        if "ld+json" in outline.attributes(node).get("type", ""):
            try:
                found += _linked_data(json.loads(outline.element(node).text or "", strict=False))
            except (ValueError, RecursionError):
                continue
    for node in outline.named("meta") + outline.named("link"):
        attributes = outline.attributes(node)
        if (attributes.get("property") or attributes.get("name", "")).lower() in _SOCIAL:
            found.append(attributes.get("content", ""))
        elif attributes.get("rel") == "image_src":
            found.append(attributes.get("href", ""))
    urls = (page.resolve(href) for href in found if href.strip())
    return list(dict.fromkeys(url for url in urls if url))


def _linked_data(value: object, is_image: bool = False) -> Iterator[str]:
    if isinstance(value, str) and is_image:
        yield value
    elif isinstance(value, list):
        for member in value:
            yield from _linked_data(member, is_image)
    elif isinstance(value, dict) and value.get("@type") not in (
        "Organization",
        "Person",
        "WebSite",
    ):
        is_image = is_image or value.get("@type") in ("ImageObject", "Photograph")
        for key in sorted(value, key=lambda key: key != "contentUrl"):
            if key not in _NOT_THE_SUBJECT:
                names_it = key == "image" or (is_image and key in ("contentUrl", "url"))
                yield from _linked_data(value[key], names_it)


def scripted_pictures(page: Page) -> dict[str, str]:
    """Titles by URL, for the slides that a script lists with a thumbnail and a larger file."""
    found: dict[str, str] = {}
    for node in page.outline.named("script"):
        for literal in _FLAT_OBJECT.findall(page.outline.element(node).text or ""):
            fields = {key.lower(): _unquoted(text) for key, text in _FIELD.findall(literal)}
            files = {key: value for key, value in fields.items() if is_picture(value)}
            large = [key for key in files if not _SMALL_KEY.search(key)]
            if 0 < len(large) < len(files):
                key = next(key for word in _LARGE_KEYS for key in large if word in key)
                if url := page.resolve(files[key]):
                    found.setdefault(url, fields.get("title", ""))
    return found


def _unquoted(literal: str) -> str:
    try:
        return str(json.loads(f'"{literal[1:-1]}"'))
    except ValueError:
        return literal[1:-1].replace("\\'", "'")
