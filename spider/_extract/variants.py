"""Where a page names the copies of a picture: in it, around it, or elsewhere by its name."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from .._actions.signs import Actions, actions_of
from .._originals.order import (
    LARGE,
    LINKED,
    ORIGINAL,
    RESOLUTION,
    UNKNOWN,
    USUAL,
    based,
    expected_width,
    is_base,
    ordered,
)
from .._originals.sizes import identity, same_name, stated_width
from .._page import links, literals, regions, words
from .._page.layout import Anchor
from .._page.mentions import Mention, Variant, mentions_in
from .._page.page import Page
from .._page.urls import file_name, names_film, names_media, split
from .images import Image

_NUMBER = re.compile(r"\d+")
# Such a `<source>` is laid out or coloured anew, and may have more pixels without being better.
_OTHER_RENDERING = re.compile("portrait|dark")
_MOST_PARTS, _MOST_LEVELS, _SPARES = 40, 6, 2


def harmless(actions: Actions, variants: Iterable[Variant]) -> list[Variant]:
    """Return the variants that do not act. A browser requests those on display anyway."""
    return [
        variant
        for variant in variants
        if variant.trust in ("shown", "guess")
        or "srcset" in variant.source
        or not actions.acts(variant.url)
    ]


class VariantFinder:
    def __init__(self, page: Page, shown: dict[int, str], declared: list[str]) -> None:
        self._page, self._declared = page, declared
        self._shown = shown
        self._nodes = list(self._shown)
        self._bases: dict[int, list[tuple[str, str]]] = {}

    def of_link(self, node: int, url: str, record: int) -> list[Variant]:
        """Return the variants of a file that text links to."""
        link = Variant("a@href", url, LINKED)
        others = () if names_film(url) else self._harmless(self._around(node, record, url))
        return [link] if names_film(url) else ordered([link, *others])

    def of_image(self, image: Image, record: int, *, alone: bool) -> list[Variant]:
        """Return an image's variants. With the page to itself, it may have them anywhere on it."""
        if image.is_film:
            return self._of_film(image)
        shown = self._as_shown(image)
        around = list(self._around(image.node, record, image.shown, shown[0].expected))
        link = [
            variant for variant in around if variant.url == image.link and names_media(variant.url)
        ]
        found = [
            *shown,
            *(variant for variant in around if variant in link or self._harmless([variant])),
        ]
        films = [variant for variant in found if _opens_film(variant)]
        if films:
            return films[:1]
        found += self._harmless(self._by_scripts(image))
        if alone:
            found += self._harmless(self._elsewhere(image.shown, shown[0].expected))
        return ordered(variant for variant in found if not names_film(variant.url))

    def _harmless(self, variants: Iterable[Variant]) -> list[Variant]:
        """Return the variants that do not act, before one could take the original's place."""
        return harmless(actions_of(self._page), variants)

    def _by_scripts(self, image: Image) -> Iterator[Variant]:
        """Yield the files that a script would open for a click on an image."""
        page, outline, made = self._page, self._page.outline, self._page.script_urls
        hrefs = list(made.from_thumbnail(image.shown))
        for node in page.ancestors(image.node, 2) if made else ():
            hrefs += made.from_names(outline.attributes(node))
        for source, href in hrefs:
            if names_media(href) and (url := page.resolve(href)) and url != image.shown:
                yield Variant(source, url, LARGE, "near")

    def _as_shown(self, image: Image) -> list[Variant]:
        width = image.width or expected_width(image.shown, "")
        href = self._page.pictures.get(image.node) or image.shown
        urls = based(self._page, "shown", href, self._bases_around(image.node))
        return [Variant(source, url, width, "shown") for source, url in urls.items()]

    def _of_film(self, image: Image) -> list[Variant]:
        page = self._page
        found = [Variant("video@src", image.shown, USUAL)]
        for at, node in enumerate(page.within(page.outline.named("source"), image.node)):
            attributes = page.outline.attributes(node)
            size = _NUMBER.search(attributes.get("size") or attributes.get("label", ""))
            if url := page.resolve(attributes.get("src") or image.shown):
                found.append(
                    Variant(f"source {at}", url, USUAL + int(size[0][:5]) if size else USUAL)
                )
        return [max(found, key=lambda variant: variant.expected)]

    def _around(
        self, node: int, record: int, shown: str, usual: float = USUAL
    ) -> Iterator[Variant]:
        """Yield the variants in and around an element, as far as no other picture stands."""
        page, outline = self._page, self._page.outline
        around = [node]
        for outer in list(page.ancestors(node, _MOST_LEVELS))[1:]:
            others = {self._shown[other] for other in page.within(self._nodes, outer, 4)}
            is_own = outer >= record and outline.tag[outer] not in ("body", "html")
            if not is_own or any(not same_name(url, shown) for url in others):
                break
            around.append(outer)
        top = next(
            (outer for outer in reversed(around) if outline.end[outer] - outer <= _MOST_PARTS), node
        )
        bases = self._bases_around(node)
        for part in dict.fromkeys([*around, *range(top, min(outline.end[top], top + _MOST_PARTS))]):
            attributes, tag = outline.attributes(part), outline.tag[part]
            is_around = part in around or (tag == "source" and outline.parent[part] >= top)
            for mention in mentions_in(tag, attributes, _SPARES if is_around else 0):
                if words.has(words.OTHER_PICTURE, mention.source):
                    continue
                for source, url in based(page, mention.source, mention.href, bases).items():
                    named = mention._replace(source=source, href=url)
                    if part == node and mention.source.endswith("@src"):
                        continue  # the file on display, or its placeholder
                    elif is_around:
                        yield from self._own(part, named, shown, usual)
                    else:
                        yield from self._related(part, named, shown, usual, is_near=True)

    def _own(self, node: int, mention: Mention, shown: str, usual: float) -> Iterator[Variant]:
        source, url, attributes = mention.source, mention.href, self._page.outline.attributes(node)
        name, is_file = source.partition("@")[2], names_media(url)
        if stated_width(url) and not (mention.width or mention.density):
            source = f"sized {source}"  # what is learnt of these does not hold for an upload
        if mention.width or mention.density:
            width = mention.width or mention.density * usual
            if not _OTHER_RENDERING.search(attributes.get("media", "")):
                yield Variant(source, url, width * _source_weight(attributes))
        elif name == "href" or name.startswith(("href", "on")):
            if is_file or self._may_show_it(url):
                said = self._page.outline.classes(node) + " download" * ("download" in attributes)
                width = max(expected_width(url, said, usual=LINKED), usual + 1)
                yield Variant(source, url, width, "sure" if is_file or name == "href" else "near")
        elif is_file or (words.has(words.LAZY | words.LINK, name) and self._may_show_it(url)):
            is_sized = words.has(words.LAZY | words.SIZES | words.ORIGINAL | words.LINK, name)
            is_sure = is_file and (is_sized or identity(url) == identity(shown))
            width = expected_width(url, name, usual=usual + 1 if is_file else UNKNOWN)
            yield Variant(source, url, width, "sure" if is_sure else "near")

    def _may_show_it(self, url: str) -> bool:
        """Return True if a link may show the picture that it stands on.

        A link that names no file may be a download or a viewer, unless it plainly leads on.
        """
        own = self._page.url
        if url == own or links.is_offsite(url, own) or links.is_document(url):
            return False
        leads_on = links.is_peer(url, own) or links.lies_above(url, own) or links.names_album(url)
        return not (leads_on or url in self._neighbours)

    @cached_property
    def _neighbours(self) -> set[str]:
        page = self._page
        found = {url for rel in ("next", "prev", "up") for url in page.document.related(rel)}
        return found | {a.url for a in page.anchors if a.regions & (regions.PAGER | regions.MENU)}

    def _related(
        self, node: int, mention: Mention, shown: str, usual: float, is_near: bool = False
    ) -> Iterator[Variant]:
        """Yield a variant for a URL that is named near a picture.

        What stands apart from the picture has to carry its name, or offer its original.
        """
        outline, url = self._page.outline, mention.href
        attributes, is_file = outline.attributes(node), names_media(url)
        is_link = outline.tag[node] in ("a", "button", "option") and outline.text_amount[node] < 60
        label = " ".join((outline.text(node), attributes.get("title", ""))) if is_link else ""
        names = f"{mention.source.partition('@')[2]} {attributes.get('itemprop', '')}"
        names += " download" * ("download" in attributes) + f" {outline.classes(node)}" * is_link
        has_name = is_file and self._has_name(url, shown)
        offers = is_link and bool(
            words.SAYS_ORIGINAL.search(label)
            or words.SAYS_LARGER.search(label)
            or words.has(words.DOWNLOAD, names)
        )
        if not (has_name or offers):
            return
        width = mention.width or expected_width(url, names, label.strip(), usual * 0.99)
        offers = offers and width >= LARGE and not self._page.first_picture(node)
        if url == self._page.url or links.is_document(url):
            return
        is_script = not names_media(split(url)[1])
        if is_script and not offers and (links.is_offsite(url, shown) or _is_worded(label)):
            return
        has_id = not self._own_ids.isdisjoint(_NUMBER.findall("?".join(split(url)[1:])))
        if has_name or (offers and (is_file or has_id or is_near)):
            is_sure = identity(url) == identity(shown) or (offers and (is_file or has_id))
            yield Variant(
                f"{mention.source} {_form(url)}", url, width, "sure" if is_sure else "near"
            )

    def _has_name(self, url: str, shown: str) -> bool:
        """Return True if a URL has the name of the file on display.

        A name that several pictures on the page share tells nothing.
        """
        is_telling = self._name_counts[file_name(shown)] < 3
        return identity(url) == identity(shown) or (is_telling and same_name(url, shown))

    @cached_property
    def _name_counts(self) -> Counter[str]:
        return Counter(file_name(url) for url in {*self._shown.values()})

    @cached_property
    def _own_ids(self) -> set[str]:
        return set(_NUMBER.findall("?".join(split(self._page.url)[1:])))

    def _elsewhere(self, shown: str, usual: float) -> Iterator[Variant]:
        page, outline = self._page, self._page.outline
        nodes = [node for tag in ("a", "button", "option") for node in outline.named(tag)]
        for node in nodes + outline.holders:
            if page.locate(node)[1] & (regions.AD | regions.FOOTER | regions.COMMENT) and not (
                page.regions[node] & regions.ITEM
            ):
                continue
            for mention in mentions_in(outline.tag[node], outline.attributes(node)):
                if url := page.resolve(mention.href):
                    yield from self._related(node, mention._replace(href=url), shown, usual)
        for url in self._declared:
            if self._has_name(url, shown):
                trust = "sure" if identity(url) == identity(shown) else "near"
                yield Variant(
                    f"metadata {_form(url)}", url, expected_width(url, "", usual=usual), trust
                )
        for _, script in page.document.scripts:
            for href in literals.strings_in(script) if file_name(shown)[:4] in script else ():
                url = page.resolve(href) if "/" in href and names_media(href) else None
                if url and self._has_name(url, shown):
                    width = expected_width(url, "", usual=usual * 0.98)
                    yield Variant(f"script {_form(url)}", url, width, "near")
        if larger := larger_page(page):
            yield Variant("size switch", larger, ORIGINAL - 1)

    def of_nothing_shown(self) -> list[Variant]:
        """Return what a page that displays no picture declares, or offers for download."""
        shown = self._declared[:1]
        found = [Variant("metadata", url, USUAL, "shown") for url in shown]
        offers = self._harmless(self._elsewhere(shown[0] if shown else self._page.url, USUAL))
        return ordered([*found, *(variant for variant in offers if names_media(variant.url))])

    def _bases_around(self, node: int) -> list[tuple[str, str]]:
        return [
            base
            for outer in self._page.ancestors(self._page.outline.parent[node], _MOST_LEVELS)
            for base in self._bases_in(outer)
        ]

    def _bases_in(self, node: int) -> list[tuple[str, str]]:
        if node not in self._bases:
            self._bases[node] = [
                (key, text)
                for name, value in self._page.outline.attributes(node).items()
                if name.startswith("data-")
                for key, text in (
                    literals.leaves(literals.parse(value)) if value[:1] == "{" else [(name, value)]
                )
                if is_base(key, text)
            ]
        return self._bases[node]


def _opens_film(variant: Variant) -> bool:
    """Return True if a click on a picture opens this variant as a film.

    A player that merely stands beside a picture is a target of its own.
    """
    is_player = variant.source.startswith(("video@", "source@"))
    return names_film(variant.url) and variant.trust == "sure" and not is_player


def _is_worded(label: str) -> bool:
    return any(map(str.isalpha, label)) and not RESOLUTION.search(label)


def _source_weight(attributes: dict[str, str]) -> float:
    """Return a factor for the width of a `<source>`.

    Of equally wide sources, that for a wide screen wins, and a newer format is a re-encoding.
    """
    media = attributes.get("media", "")
    if "max-width" in media:
        return 0.3
    if least := re.search(r"min-width:\s*(\d{1,5})", media):
        return 1.01 + int(least[1]) / 1e5
    kind = attributes.get("type", "")
    return 0.999 if kind.endswith(("webp", "avif", "jxl")) else 1.001


def _form(url: str) -> str:
    """Return a URL less all that differs from one picture to the next, to name its source."""
    path, query = split(url)[1:]
    last = path.rpartition("/")[2]
    if names_media(last):
        tokens = re.split(r"[-_.@]", last.lower())[:-1]
        marks = (t for t in tokens if t in words.SIZES or (len(t) <= 2 and not t.isdigit()))
        sized = [name for name in path.split("/")[:-1] if name.lower() in words.SIZES]
        last = "/".join([*sized, "*" + "-".join(marks) + "+size" * bool(stated_width(url))])
    elif names_media(query) and "=" not in query:
        return f"{last}?{_form(f'//x/{file_name(url)}')}"
    keys = sorted(pair.partition("=")[0] for pair in query.split("&"))
    return _NUMBER.sub("0", f"{last}?{'&'.join(keys)}")[:80]


def larger_page(page: Page) -> str | None:
    """Return this page's URL at a larger size, if a switch such as "small | medium" offers one."""
    offers = [
        (words.PAGE_SIZES.index(label), anchor.url)
        for anchor in page.anchors
        if page.outline.text_amount[anchor.node] < 10
        and (label := page.outline.text(anchor.node).lower()) in words.PAGE_SIZES[1:]
        and anchor.url != page.url
        and (same_name(anchor.url, page.url) or anchor.url.startswith(page.url))
        and not names_media(anchor.url)
        and _is_switch_to_larger(page, anchor, label)
    ]
    return max(offers)[1] if offers else None


def _is_switch_to_larger(page: Page, anchor: Anchor, label: str) -> bool:
    """Return True if a link stands among other sizes, of which the unlinked one is not larger."""
    outline = page.outline
    holder = outline.parent[outline.parent[anchor.node]] or anchor.node
    linked = {outline.text(node).lower() for node in page.within(page.anchor_nodes, holder)}
    shown = " ".join(map(str, outline.element(holder).itertext())).lower().split()
    larger = words.PAGE_SIZES[words.PAGE_SIZES.index(label) + 1 :]
    if not linked.union(shown).intersection(words.PAGE_SIZES).difference(label.split(), [label]):
        return False  # such as a painter's "Original" beside "Prints"
    return len(shown) >= 12 or not any(size in shown and size not in linked for size in larger)
