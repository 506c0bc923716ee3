"""Every link of a page, in its group and with its features."""

import re
from collections import Counter
from collections.abc import Container, Iterator
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from .._actions.signs import actions_of
from .._page import links, regions, words
from .._page.action_words import says
from .._page.mentions import mentions_in
from .._page.page import Page
from .._page.shapes import Shape
from .._page.urls import names_media, suffix_of
from . import captions, navigation, obstacles
from .context import Context
from .groups import Member, group_names, records_of
from .images import Image, card_anchor
from .lists.ranking import Ranking
from .summary import Features, Link, without_zeros

_LONGEST_RECORD = 400  # letters
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_PAGE_SUFFIXES = ("html", "htm", "shtml", "xhtml", "php", "asp", "aspx", "jsp")
_NO_LINKS = ("link", "script", "iframe", "frame", "input", "meta", "source", "form")
_OPENED_BY_SCRIPT = re.compile(
    r"""(?:location(?:\.href)?\s?=\s?|(?:location\.replace|\.load|fetch)\()["']([^"'\s]{1,300})["']"""
)
_SHORT_SCRIPT = 5000  # letters


class _Way(NamedTuple):
    """One element that leads to a URL."""

    node: int
    url: str
    by: str  # "anchor", "frame", "handler", "option", "relation" or "refresh"
    label: str = ""  # of a button, or of an option, which is no element of the outline


class LinkFinder:
    """Finds the links of one page."""

    def __init__(self, page: Page, context: Context, images: list[Image], ranking: Ranking) -> None:
        self._page, self._context = page, context
        self._images = {image.node: image for image in images}
        self._image_nodes = list(self._images)
        self._dominant, self._items = set(ranking.targets), ranking.items
        self._scores = {url: g.score for g in reversed(ranking.groups) for url in g.urls}
        self._beside = {
            card_anchor(page, image, self._image_nodes): image for image in images if not image.link
        }

    def links(self, threshold: float, known: Container[str]) -> list[Link]:
        """Return a link for each URL, in page order, but for files, actions and known ones."""
        page, ways = self._page, sorted(self._ways(known), key=lambda way: way.node)
        members = [Member(way.node, self._kind_of(way)) for way in ways]
        groups = group_names(page, members, threshold)
        records = records_of(page, [way.node for way in ways], groups)
        sizes = Counter(group for group, _ in {*zip(groups, (w.url for w in ways), strict=True)})
        first_records = dict(zip(reversed(groups), reversed(records), strict=True))
        teasers = {g for g, at in first_records.items() if self._context.is_labelled_as_teaser(at)}

        by_url: dict[str, list[int]] = {}
        for at, way in enumerate(ways):
            by_url.setdefault(way.url, []).append(at)
        with_this_page = {groups[at] for at in by_url.pop(page.url, ())}
        found = []
        for places in by_url.values():
            best = max(places, key=lambda at: (*self._prominence(ways[at]), sizes[groups[at]]))
            link = self._link(ways[best], groups[best], records[best])
            link.features["group_size"] = sizes[groups[best]]
            link.features["labelled_as_teaser"] = groups[best] in teasers
            link.features["group_has_this_page"] = groups[best] in with_this_page
            link.features |= self._of_all_ways([ways[at] for at in places])
            link.features = without_zeros(link.features)
            found.append(link)
        _drop_shared_thumbnails(found)
        return sorted(found, key=lambda link: link.order)

    def _ways(self, known: Container[str]) -> Iterator[_Way]:
        page, actions = self._page, actions_of(self._page)
        pictured = {image.link for image in self._images.values()}
        for anchor in page.anchors:
            is_listed = anchor.url in self._items or anchor.url in pictured
            acts = actions.acts_in_list if is_listed else actions.acts
            if not (anchor.url in known or names_media(anchor.url) or acts(anchor.url)):
                yield _Way(anchor.node, anchor.url, "anchor")
        for way in (
            *self._by_handlers(),
            *self._by_options(),
            *self._by_scripts(),
            *self._by_relations(),
        ):
            if way.url != page.url and not (names_media(way.url) or actions.acts(way.url)):
                yield way
        for node, url in obstacles.frames_of(page).items():
            yield _Way(node, url, "frame")

    def _by_handlers(self) -> Iterator[_Way]:
        """Yield the pages that handlers and data attributes name."""
        page, outline = self._page, self._page.outline
        for node in outline.naming_urls():
            tag, attributes = outline.tag[node], outline.attributes(node)
            is_button = tag == "input" and attributes.get("type", "").lower() == "button"
            label = attributes.get("value", "") if is_button else ""
            if tag in _NO_LINKS and not is_button:
                continue
            for mention in mentions_in("", attributes):
                url = page.resolve(mention.href)
                if not url or url in page.anchors_to or links.is_offsite(url, page.url):
                    continue
                is_named_as_link = words.has(words.LINK, mention.source)
                is_page = suffix_of(mention.href.partition("?")[0]) in _PAGE_SUFFIXES
                is_call = mention.source.startswith(("@onclick", "@href"))
                if is_button and (says(label) or not _is_static_page(mention.href)):
                    continue  # it may well do something
                if (is_named_as_link or is_page or is_call) and not links.is_document(url):
                    yield _Way(node, url, "handler", label)

    def _by_scripts(self) -> Iterator[_Way]:
        """Yield the static pages that a script loads, goes on to, or joins from a name."""
        page, outline = self._page, self._page.outline
        named = [
            (node, href)
            for node in outline.named("script")
            for href in _OPENED_BY_SCRIPT.findall(
                (outline.element(node).text or "")[:_SHORT_SCRIPT]
            )
        ]
        for image in self._images.values() if page.script_urls else ():
            for node in page.ancestors(image.node, 2):
                named += [
                    (node, href)
                    for _, href in page.script_urls.from_names(outline.attributes(node))
                ]
        for node, href in named:
            # A folder's URL in a script is as likely an endpoint that does something.
            url = page.resolve(href) if _is_static_page(href) and href[-1] != "/" else None
            if url and url not in page.anchors_to and not links.is_offsite(url, page.url):
                yield _Way(node, url, "handler")

    def _by_options(self) -> Iterator[_Way]:
        """Yield the pages of a drop-down menu. A script's URL is left, as it may be a command."""
        page = self._page
        for node, value, label in page.choices:
            url = page.resolve(value) if _is_static_page(value) and not says(label) else None
            if url and url not in page.anchors_to and not links.is_offsite(url, page.url):
                yield _Way(node, url, "option", label)

    def _by_relations(self) -> Iterator[_Way]:
        if (onward := self._page.document.refresh) and onward not in self._page.anchors_to:
            yield _Way(self._page.outline.named("meta")[0], onward, "refresh")
        for node, link in self._page.document.elements("link"):
            if link.get("rel", "").lower() in ("next", "prev"):
                url = self._page.resolve(link.get("href", ""))
                if url and url not in self._page.anchors_to:
                    yield _Way(node, url, "relation")

    def _image_in(self, node: int) -> Image | None:
        inside = self._page.within(self._image_nodes, node)
        return self._images[inside[0]] if inside else None

    def _kind_of(self, way: _Way) -> str:
        shape = Shape(way.url)
        where = "elsewhere" if links.is_offsite(way.url, self._page.url) else ""
        query = shape.ending if "?" in shape.ending else ""
        return f"{way.by} {'pictured' * bool(self._image_in(way.node))} {where} {query}"

    def _prominence(self, way: _Way) -> tuple[bool, bool]:
        """Return a key by which the chief one of several ways to a URL is the greatest."""
        is_in_content = not self._page.locate(way.node)[1] & regions.OUTSIDE_CONTENT
        return is_in_content, way.node in self._beside or bool(self._image_in(way.node))

    def _link(self, way: _Way, group: str, record: int) -> Link:
        page, outline, node, url = self._page, self._page.outline, way.node, way.url
        inside = self._image_in(node)
        image = inside or self._beside.get(node)
        attributes = outline.attributes(node)
        is_short = outline.text_amount[record or node] < _LONGEST_RECORD
        text = way.label or outline.text(node, 100)
        features = self._context.features(node) | url_features(url)
        features |= {
            f"by_{way.by}": 1,
            "in_dominant_cluster": url in self._dominant,
            "is_ranked": url in self._scores,
            "cluster_score": self._scores.get(url, 0),
            "has_image": bool(inside),
            "has_icon": not inside and bool(page.within(outline.images, node)),
            "image_beside": bool(image and not inside),
            "image_is_offsite": bool(image and links.is_offsite(image.shown, page.url)),
            "image_width": image.width if image else 0,
            "images_in_record": page.count_within(self._image_nodes, record) if record else 0,
            "record_text": outline.text_amount[record] if record else 0,
            "record_counts_pictures": is_short
            and bool(words.COUNT.search(outline.text(record or node))),
            "text_length": len(text),
            "text_has_year": bool(_YEAR.search(text)),
            "opens_new_window": "target" in attributes,
            "is_offsite": links.is_offsite(url, page.url),
        }
        title = way.label or captions.title_of(page, node, record or node, url)
        description = captions.caption_of(page, node, record) if image else ""
        thumbnail = image.shown if image and not image.is_film else ""
        return Link(url, group, node, features, title, description, thumbnail)

    def _of_all_ways(self, ways: list[_Way]) -> Features:
        """Return what any of the ways to one URL says."""
        page, found = self._page, {"times_linked": float(len(ways))}
        for node, url, _, label in ways[:6]:
            labels = [label] if label else page.labels(node)
            found |= _label_features(" ".join(labels)[:80])
            direction = navigation.direction_of(page, node)
            found |= without_zeros(
                {
                    "text_is_number": page.outline.text(node, 20).strip("[]() ").isdigit(),
                    "points_onward": direction > 0,
                    "points_back": direction < 0,
                    "points_up": any(map(words.SAYS_UP.match, labels)),
                    "is_breadcrumb": navigation.is_breadcrumb(page, node, url),
                    "is_marked_current": navigation.is_marked_current(page, node),
                    "also_in_boilerplate": bool(page.locate(node)[1] & regions.BOILERPLATE),
                }
            )
        return found


def _is_static_page(href: str) -> bool:
    return "?" not in href and href.endswith((".html", ".htm", "/"))


@lru_cache(maxsize=2048)
def _label_features(label: str) -> Features:
    return {f"text_says_{kind}": 1 for kind, said in words.LABELS.items() if said.search(label)}


@lru_cache(maxsize=2048)
def url_features(url: str) -> Features:
    """Return what the words and the shape of a page's URL say."""
    shape, address = Shape(url), unquote(url.split("/", 3)[-1])[-200:].replace("_", " ")
    return without_zeros(
        {
            "url_says_gallery": bool(words.LABELS["gallery"].search(address)),
            "url_says_utility": bool(words.LABELS["utility"].search(address)),
            "url_says_taxonomy": bool(words.LABELS["taxonomy"].search(address)),
            "url_says_view": words.has(words.VIEWS, address),
            "url_is_utility": shape.utility,
            "url_names_album": links.names_album(url),
            "url_names_item": links.names_item(url),
            "url_is_home": links.is_front_page(url),
            "url_is_document": links.is_document(url),
            "url_has_number": shape.numbered,
            "url_has_year": bool(_YEAR.search(address)),
            "url_has_query": "?" in url,
            "url_words": shape.words,
        }
    )


def _drop_shared_thumbnails(found: list[Link]) -> None:
    """Clear a thumbnail that stands on several links of one group, as it shows none of them."""
    uses = Counter((link.group, link.thumbnail) for link in found)
    for link in found:
        if link.thumbnail and uses[link.group, link.thumbnail] > 1:
            link.features["image_is_shared"] = 1
            link.thumbnail = ""
