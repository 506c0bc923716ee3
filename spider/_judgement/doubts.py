"""The links and pictures that a page's reading did not surely take, with the facts of each."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from math import log1p

from .._actions.signs import actions_of
from .._extract import captions
from .._extract.variants import CopyFinder
from .._originals.order import best_named
from .._originals.sizes import identity, is_thumbnail
from .._page import links, regions, words
from .._page.mentions import files_listed
from .._page.page import Page
from .._page.series import counter, step
from .._page.shapes import Shape
from .._page.urls import file_name, names_media, split, stem_of, suffix_of
from .pictures.content_blocks import folder_of
from .pictures.images import SHOWN, Image
from .reading import Reading, Target

Facts = dict[str, float]

_REGIONS = {
    "menu": regions.MENU,
    "header": regions.HEADER,
    "footer": regions.FOOTER,
    "side": regions.SIDE,
    "ad": regions.AD,
    "pager": regions.PAGER,
    "slider": regions.SLIDER,
    "comment": regions.COMMENT,
    "heading": regions.TITLE,
}
_MOST_DOUBTS = 2000
_ICON = 100  # pixels across, as the markup states them
_FEW = 3


@dataclass
class Doubt:
    target: Target
    facts: Facts
    cluster: str = ""
    link: str = ""  # where a picture leads


@dataclass
class Doubts:
    """They are worked out on demand, as most pages of a site repeat those of the one before."""

    page: Page = field(repr=False)
    reading: Reading = field(repr=False)
    images: list[Image] = field(repr=False)
    is_settled: bool = False  # the list is the user's choice, or a folder's listing

    @cached_property
    def _sure(self) -> list[Target]:
        return [target for target in self.reading.targets if not target.is_doubtful]

    @cached_property
    def _folders(self) -> set[str]:
        return {folder_of(url) for target in self._sure for url in _pictures_of(target)}

    @cached_property
    def _not_ours(self) -> set[str]:
        certain = (left.urls for left in self.reading.leftovers if left.is_certain)
        return set(self.reading.trail).union(*certain)

    def _of_page(self) -> Facts:
        own = self.page.url
        return {
            "page_pictures": log1p(sum(bool(target.copies) for target in self._sure)),
            "page_links": log1p(sum(not target.copies for target in self._sure)),
            "page_is_item": self.reading.is_item,
            "page_is_home": links.is_home(own) or stem_of(own).lower() == "index",
            "page_is_paged": self.reading.next_page is not None,
            "page_names_gallery": _names_gallery(f"{stem_of(own)} {self.page.document.title}"),
        }

    def links(
        self,
        is_open: Callable[[str], bool],
        follow: re.Pattern[str] | None,
        documents: Collection[str] = (),
    ) -> Iterator[Doubt]:
        page, reading, of_page = self.page, self.reading, self._of_page()
        proposed = {target.url: target for target in reading.links if target.is_doubtful}
        taken = {url for t in self._sure for url in (t.url, *(copy.url for copy in t.copies))}
        taken |= {*reading.frames, reading.next_page or "", page.url}
        clusters: defaultdict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
        for node, url in _ways_on(page):
            clusters[page.locate(node)[0]].setdefault(url, node)
        shown = sorted(target.node for target in self._sure)
        kinds = {Shape(target.url).kind for target in self._sure[:20] if not target.copies}
        for place, members in clusters.items():
            if all(url in taken and url not in proposed for url in members):
                continue
            holds_page = any(links.same_list(url, page.url) for url in members)
            of_cluster = {
                "cluster_size": log1p(len(members)),
                "cluster_has_page": holds_page,
                "cluster_has_home": any(map(links.is_front_page, members)),
                "cluster_taken": sum(url in taken for url in members) / len(members),
            }
            for url, node in members.items():
                is_asked = bool(follow and follow.search(url))
                if documents and suffix_of(split(url)[1]) in documents:
                    is_asked |= not page.locate(node)[1] & regions.CHROME
                is_doubt = is_asked or (is_open(url) and self._may_lead_on(node, url))
                if url in taken or not (
                    url in proposed or (is_doubt and not self._acts(node, url))
                ):
                    continue
                facts = of_page | of_cluster | _of_url(url, page.url) | self._of_anchor(node, shown)
                facts |= {
                    "proposed": url in proposed,
                    "asked_for": is_asked,
                    "like_items": Shape(url).kind in kinds,
                }
                target = proposed.get(url) or Target(
                    url, node, captions.title_of(page, node, node, url), is_link=True
                )
                yield Doubt(target, facts, " ".join(place[-6:]))

    def _acts(self, node: int, url: str) -> bool:
        """Only beside a thumbnail may such a word be a title."""
        actions = actions_of(self.page)
        return actions.acts_in_list(url) if self.page.first_picture(node) else actions.acts(url)

    def _may_lead_on(self, node: int, url: str) -> bool:
        """To follow an advertisement is to click on it."""
        return not (
            self.is_settled
            or url in self._not_ours
            or self.page.locate(node)[1] & regions.AD
            or links.is_offsite(url, self.page.url)
            or links.is_document(url)
            or names_media(split(url)[1])
        )

    def _of_anchor(self, node: int, shown: list[int]) -> Facts:
        page, outline = self.page, self.page.outline
        labels = page.labels(node)
        said = " | ".join(label for label in labels if len(label) < 60)
        names = " ".join((outline.classes(node), file_name(page.first_picture(node))))
        holder = outline.parent[node]
        record = next((n for n in page.ancestors(node, 6) if page.within(shown, n)), 0)
        return _of_setting(page.locate(node)[1]) | {
            "pictured": bool(page.within(outline.images, node)),
            "label_length": log1p(min(outline.text_amount[node], 80)),
            "onward": bool(words.NEXT.search(said) or any(map(words.ONWARD.match, labels)))
            or words.has(words.ONWARD_NAMES, names),
            "backward": bool(words.BACK.search(said) or any(map(words.BACKWARD.match, labels)))
            or words.has(words.BACKWARD_NAMES, names),
            "numeral": bool(labels) and re.fullmatch(r"\W*\d{1,3}\W*", labels[0]) is not None,
            "says_up": any(map(words.SAYS_UP.match, labels)),
            "says_gallery": _names_gallery(said),
            "says_all": bool(words.COUNT.search(said) or words.SAYS_ALL.search(said)),
            "in_prose": outline.text_amount[holder] - outline.link_amount[holder] > 40,
            "in_record": bool(record) and len(page.within(shown, record)) <= len(shown) / _FEW,
            "nofollow": "nofollow" in outline.attributes(node).get("rel", ""),
        }

    def pictures(self, is_open: Callable[[str], bool]) -> Iterator[Doubt]:
        """Those that were left, and those of the taken that stand apart from the others."""
        if self.is_settled:
            return
        page, of_page = self.page, self._of_page()
        taken = {url: t for t in self.reading.pictures for url in _pictures_of(t)}
        known = set(map(identity, (*taken, *self._not_ours)))
        listed = {target.url for target in self.reading.links}
        images = [image for image in self.images if not image.is_film][:_MOST_DOUBTS]
        places: defaultdict[tuple[str, ...], set[str]] = defaultdict(set)
        for image in images:
            places[image.place].add(image.shown)
        to_link = Counter(link for link, _ in {(image.link, image.shown) for image in images})
        repeats = Counter(image.shown for image in images)
        folders = Counter(folder_of(url) for url in repeats)
        finder = CopyFinder(page, {i.node: i.shown for i in self.images if not i.is_furniture}, [])
        for image in images:
            url, target = image.shown, taken.get(image.shown)
            if target:
                is_apart = (
                    len(places[image.place]) < _FEW or image.link or url.endswith((".svg", ".gif"))
                )
                if target.node != image.node or target.is_link or target.may_repeat:
                    continue
                if len(self.reading.targets) < 2 or not (is_apart or target.is_doubtful):
                    continue
            elif (
                identity(url) in known
                or 0 < image.across < _ICON
                or not is_open(url)
                or image.link in self._not_ours
            ):
                continue
            facts = of_page | _of_setting(image.setting) | _of_image(image)
            facts |= {
                "proposed": target is not None,
                "cluster_size": log1p(len(places[image.place])),
                "repeated": repeats[url] > 1,
                "shares_link": bool(image.link) and to_link[image.link] > 1,
                "is_cover": image.link in listed,
                "links_offsite": bool(image.link) and links.is_offsite(image.link, page.url),
                "offsite": links.is_offsite(url, page.url),
                "page_folder": folder_of(url) in self._folders and folders[folder_of(url)] > 1,
            }
            yield Doubt(target or self._target(finder, image), facts, link=image.link)
        known |= {identity(url) for image in images for url in (image.shown, image.link) if url}
        files = [
            (a.node, a.url) for a in page.anchors[:_MOST_DOUBTS] if names_media(split(a.url)[1])
        ]
        files += [
            (image.node, url)
            for image in images
            for value in page.outline.attributes(image.node).values()
            for url in filter(None, map(page.resolve, files_listed(value)))
        ]
        sizes = Counter(page.locate(node)[0] for node, _ in files)
        for node, url in files:
            place, setting = page.locate(node)
            if identity(url) in known or not is_open(url) or self._acts(node, url):
                continue
            known.add(identity(url))
            facts = (
                of_page
                | _of_setting(setting)
                | {
                    "points": SHOWN,
                    "links_to_file": True,
                    "cluster_size": log1p(sizes[place]),
                    "offsite": links.is_offsite(url, page.url),
                    "page_folder": folder_of(url) in self._folders,
                }
            )
            title = captions.title_of(page, node, node, url)
            copies = finder.of_link(node, url, node)
            yield Doubt(Target(url, node, title, copies=copies, is_link=True), facts)

    def _target(self, finder: CopyFinder, image: Image) -> Target:
        copies = finder.of_image(image, 0, alone=False)
        copies = [
            c for c in copies if c.url != image.link or names_media(c.url) or c.trust == "shown"
        ]
        url = best_named(copies)
        return Target(
            url,
            image.node,
            captions.title_of(self.page, image.node, image.node, url),
            thumbnail=image.shown if image.shown != url else "",
            shown_size=(image.width, image.height),
            copies=copies,
            template=" ".join(image.place[-3:]),
        )


def _pictures_of(target: Target) -> list[str]:
    return [url for url in (target.thumbnail, *(c.url for c in target.copies)) if url]


def _ways_on(page: Page) -> list[tuple[int, str]]:
    """Anchors, and the buttons and options that a script makes links of."""
    scripted = [
        (node, url)
        for url, namers in page.namers.items()
        for node, attribute in namers[:1]
        if attribute.startswith(("onclick", "href", "data-href", "formaction"))
        or page.outline.tag[node] == "option"
        if page.outline.tag[node] not in ("link", "base", "use")
    ]
    return ([(anchor.node, anchor.url) for anchor in page.anchors] + scripted)[:_MOST_DOUBTS]


def _of_setting(setting: int) -> Facts:
    return {name: bool(setting & region) for name, region in _REGIONS.items()}


def _names_gallery(text: str) -> bool:
    return words.GALLERY.search(text) is not None


def _keys_of(url: str) -> set[str]:
    return {pair.partition("=")[0] for pair in split(url)[2].split("&")}


def _of_url(url: str, page_url: str) -> Facts:
    (_, path, query), own_path = split(url), split(page_url)[1]
    stem, own = stem_of(url).lower(), stem_of(page_url).lower()
    moved = step(page_url, url)
    numbered = re.fullmatch(r"\d+[a-z]?", stem.removeprefix(own.rstrip("0123456789")))
    return {
        "below": links.lies_below(url, page_url),
        "above": links.lies_above(url, page_url) or stem == "index",
        "in_folder": path.startswith(own_path.rpartition("/")[0] + "/"),
        "extends_name": len(own) > 3 and stem != own and stem.startswith(own),
        "shared_name": min(
            len(list(takewhile(lambda pair: pair[0] == pair[1], zip(stem, own, strict=False)))), 8
        )
        / 8
        if stem != own
        else 0,
        "next_number": moved in (1, -1),
        "numbered": moved is not None or numbered is not None,
        "same_list": counter(url)[0] == counter(page_url)[0],
        "same_path": path == own_path and _keys_of(url) != _keys_of(page_url),
        "query": bool(query),
        "utility": links.is_utility(url) or words.has(words.VIEWS, f"{stem} {query}"),
        "url_names_gallery": _names_gallery(stem),
        "names_album": links.names_album(url),
    }


def _of_image(image: Image) -> Facts:
    suffix = suffix_of(file_name(image.shown))
    return {
        "points": max(min(image.points, 5), -5),
        "stated_size": log1p(image.across / 100),
        "furniture": image.is_furniture,
        "thumbnail": is_thumbnail(image.shown),
        "links_to_page": bool(image.link) and not names_media(image.link),
        "links_to_file": names_media(image.link),
        "backdrop": not image.place[-1].startswith(("img", "amp-img")),
        "photograph": suffix in ("jpg", "jpeg"),
        "drawing": suffix in ("gif", "svg"),
    }
