"""The items of an RSS or Atom feed, with their enclosures and their Media RSS."""

from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from .days import stated_day
from .document import Document
from .mentions import Variant
from .urls import names_media
from .xml_data import name_of

_UNSTATED = 8000  # an enclosure counts as wide as a linked file


class Item(NamedTuple):
    """A picture, or else a link to its page."""

    title: str
    variants: list[Variant]
    thumbnail: str = ""
    link: str = ""
    date: str = ""


class Feed(NamedTuple):
    title: str
    items: list[Item]
    next_page: str | None


def feed_of(document: Document) -> Feed | None:
    root = document.xml
    if root is None or name_of(root) not in ("rss", "feed", "RDF"):
        return None
    channel = next(iter(_children(root, "channel")), root)
    entries = _children(channel, "item", "entry") or _children(root, "item")
    items = [item for entry in entries for item in _items(document, entry)]
    return Feed(_text(channel, "title"), items, _link(document, channel, "next"))


def _children(element: etree._Element, *names: str) -> list[etree._Element]:
    return [child for child in element if name_of(child) in names]


def _text(element: etree._Element, *names: str) -> str:
    return next((text for c in _children(element, *names) if (text := (c.text or "").strip())), "")


def _link(document: Document, element: etree._Element, relation: str) -> str | None:
    links = (
        link for link in _children(element, "link") if link.get("rel", "alternate") == relation
    )
    href = next(filter(None, (link.get("href") or link.text for link in links)), "").strip()
    return document.resolve(href) if href else None


def _items(document: Document, entry: etree._Element) -> Iterator[Item]:
    """Yield the pictures of a feed's entry, or else its link.

    A group is one picture. So is an enclosure beside a single `media:content`.
    """
    title, link = _text(entry, "title"), _link(document, entry, "alternate")
    stated = _text(entry, "pubDate", "published", "date") or _text(entry, "updated")
    date = stated_day(stated)
    groups = [_children(group, "content") for group in _children(entry, "group")]
    groups += [[content] for content in _children(entry, "content")]
    pictures = [variants for group in groups if (variants := _variants(document, group))]
    links = [each for each in _children(entry, "link") if each.get("rel") == "enclosure"]
    enclosed = _variants(document, _children(entry, "enclosure") + links)
    named = {variant.url for variants in pictures for variant in variants}
    others = [variant for variant in enclosed if variant.url not in named]
    if len(pictures) == len(enclosed) == 1:
        pictures[0] += others
    else:
        pictures += [[variant._replace(source="enclosure")] for variant in others]
    hrefs = (part.get("url") for part in entry.iter() if name_of(part) == "thumbnail")
    thumbnail = next(filter(None, map(document.resolve, filter(None, hrefs))), "")
    if not pictures and link and names_media(link):
        pictures = [[Variant("link", link, _UNSTATED)]]
    if not (pictures or link):
        pictures = [[Variant("text", url, trust="shown")] for url in _shown(document, entry)]
    for variants in pictures:
        yield Item(title, variants, thumbnail if len(pictures) == 1 else "", date=date)
    if link and not pictures:
        yield Item(title, [], thumbnail, link, date)


def _variants(document: Document, files: list[etree._Element]) -> list[Variant]:
    found = []
    for at, file in enumerate(files):
        href, width = file.get("url") or file.get("href") or file.get("src"), file.get("width", "")
        kind = file.get("medium") or file.get("type", "")
        url = document.resolve(href) if href else None
        if url and (kind.startswith(("image", "video")) or names_media(url)):
            expected = int(width) if width.isdecimal() and len(width) < 7 else _UNSTATED
            found.append(Variant(f"{name_of(file)} {at}", url, expected))
    return found


def _shown(document: Document, entry: etree._Element) -> list[str]:
    html = Document(document.url, _text(entry, "encoded", "content", "description", "summary"))
    hrefs = (image.get("src") for _, image in html.elements("img"))
    return [url for href in hrefs if href and (url := document.resolve(href))]
