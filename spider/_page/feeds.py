"""The entries of an RSS or Atom feed or of an image sitemap, with the files that each names."""

from typing import NamedTuple

from lxml import etree

from .broken_xml import BASE
from .days import stated_day
from .document import Document
from .urls import Resolver, names_media
from .xml_data import name_of

_ROOTS = ("rss", "feed", "RDF", "urlset", "sitemapindex")


class File(NamedTuple):
    """A picture or a film that an entry names."""

    kind: str  # "content", "enclosure", "loc", "link" or "text"
    url: str
    width: int = 0  # if it is stated
    height: int = 0
    title: str = ""
    is_of_author: bool = False  # by the feed's own word


class Entry(NamedTuple):
    title: str
    groups: list[list[File]]  # the files of one group are one picture
    thumbnail: str
    link: str
    date: str


class Feed(NamedTuple):
    title: str
    entries: list[Entry]
    next_page: str | None
    is_complete: bool  # it says so, or is of a kind that leaves nothing out
    total: int  # of its entries, if it is stated


def feed_of(document: Document) -> Feed | None:
    """Return the feed that a document is. A sitemap that lists only pages is none."""
    if not document.xml or (kind := name_of(root := document.xml.root)) not in _ROOTS:
        return None
    reader = _Reader(document)
    channel = next(iter(_children(root, "channel")), root)
    names = ("url", "sitemap") if kind in ("urlset", "sitemapindex") else ("item", "entry")
    entries = list(map(reader.entry, _inside(root, *names)))
    if kind == "urlset" and not (entries := [entry for entry in entries if entry.groups]):
        return None
    # An archived feed, by RFC 5005, leads on to its older entries as "prev-archive".
    onward = reader.link(channel, "next") or reader.link(channel, "prev-archive")
    is_complete = "url" in names or bool(_children(channel, "complete", "archive"))
    total = _number(_text(channel, "totalResults"))
    return Feed(_text(channel, "title"), entries, onward, is_complete, total)


class _Reader:
    def __init__(self, document: Document) -> None:
        self._url = document.url
        self._resolvers = {document.url: document.resolve.against(document.url)}

    def _resolve(self, element: etree._Element, href: str | None) -> str | None:
        """Return the URL that an element names, by the `xml:base` of it and of those around it."""
        base = self._url
        for holder in reversed([element, *element.iterancestors()]):
            if (stated := holder.get(BASE)) and (joined := self._resolver(base)(stated.strip())):
                base = joined
        return self._resolver(base)(href.strip()) if href and href.strip() else None

    def _resolver(self, base: str) -> Resolver:
        if base not in self._resolvers:
            self._resolvers[base] = self._resolvers[self._url].against(base)
        return self._resolvers[base]

    def link(self, element: etree._Element, relation: str = "alternate") -> str | None:
        """Return the URL of an element's first link of some relation."""
        urls = (
            self._resolve(link, link.get("href") or link.text)
            for link in _children(element, "link", "loc")
            if link.get("rel", "alternate") == relation
        )
        return next(filter(None, urls), None)

    def entry(self, entry: etree._Element) -> Entry:
        """Return what one item of a feed, or one page of a sitemap, says."""
        link = self.link(entry) or ""
        author = _text(entry, "creator", "author") or "".join(
            _text(each, "name") for each in _children(entry, "author")[:1]
        )
        enclosures = [each for each in _inside(entry, "link") if each.get("rel") == "enclosure"]
        named = [_children(group, "content") for group in _inside(entry, "group")]
        grouped = {each for group in named for each in group}
        files = _inside(entry, "content", "enclosure") + enclosures
        named += [[each] for each in files if each not in grouped]
        groups = [found for group in named if (found := self._files(group, author))]
        if name_of(entry) == "url":
            groups += [
                [File("loc", url, title=_text(image, "title", "caption"))]
                for image in _children(entry, "image")
                if (url := self.link(image))
            ]
        elif not groups and names_media(link):
            groups = [[File("link", link)]]
        elif not (groups or link):
            groups = [[File("text", url)] for url in self._shown(entry)]
        parts = _inside(entry, "thumbnail")
        thumbnail = next(filter(None, (self._resolve(each, each.get("url")) for each in parts)), "")
        stated = _text(entry, "pubDate", "published", "date") or _text(entry, "updated", "lastmod")
        return Entry(_text(entry, "title"), groups, thumbnail, link, stated_day(stated))

    def _files(self, elements: list[etree._Element], author: str) -> list[File]:
        found = []
        for element in elements:
            href = element.get("url") or element.get("href") or element.get("src")
            url, medium = (
                self._resolve(element, href),
                element.get("medium") or element.get("type", ""),
            )
            if url and (medium.startswith(("image", "video")) or names_media(url)):
                kind = "content" if name_of(element) == "content" else "enclosure"
                size = _number(element.get("width", "")), _number(element.get("height", ""))
                is_named_so = bool(author) and _text(element, "title") == author
                is_of_author = is_named_so or _text(element, "category") == "author"
                found.append(File(kind, url, *size, is_of_author=is_of_author))
        return found

    def _shown(self, entry: etree._Element) -> list[str]:
        """Return the pictures in an entry's text, whose markup may be escaped or not."""
        for part in _children(entry, "encoded", "content", "description", "summary"):
            hrefs = [each.get("src") for each in _inside(part, "img")]
            escaped = Document(self._url, part.text or "")
            hrefs += [image.get("src") for _, image in escaped.elements("img")]
            if urls := [url for href in hrefs if (url := self._resolve(part, href))]:
                return urls
        return []


def _children(element: etree._Element, *names: str) -> list[etree._Element]:
    return [child for child in element if name_of(child) in names]


def _inside(element: etree._Element, *names: str) -> list[etree._Element]:
    """Return descendants, as an element that was left open takes its siblings for children."""
    return [each for each in element.iterdescendants() if name_of(each) in names]


def _text(element: etree._Element, *names: str) -> str:
    return next((text for c in _children(element, *names) if (text := (c.text or "").strip())), "")


def _number(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 10 else 0
