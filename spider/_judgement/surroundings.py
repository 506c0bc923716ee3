"""What a page says of its place: the pages above it, its neighbours, and how much it holds."""

from functools import cached_property
from typing import Literal

from .._actions.signs import actions_of
from .._originals.sizes import same_name
from .._page import links, regions, words
from .._page.layout import Anchor
from .._page.outline import words_of
from .._page.page import Page
from .._page.urls import stem_of
from .pictures.blocks import Block, Tile
from .pictures.images import Image
from .reading import Arrival, Leftover

_CRUMB_MARKS = (">", "»", "›", "→", "/", "\\", "::")
_PARAGRAPH = 100
_LONGEST_LABEL = 40
_MOST_LABELS = 2000


class Surroundings:
    """It also gathers the leftovers, for whoever judges the page's blocks."""

    def __init__(self, page: Page, arrival: Arrival, next_page: str | None) -> None:
        self.page, self.arrival, self.next_page = page, arrival, next_page
        self.leftovers: list[Leftover] = []

    def leave(self, block: Block, why: str, *, is_certain: bool = False) -> Literal[False]:
        what = "links" if block.leads_to_pages else "pictures"
        self.leftovers.append(Leftover(what, why, block.urls, is_certain=is_certain))
        return False

    def was_clicked(self, image: Image) -> bool:
        return bool(self.arrival.thumbnail) and same_name(self.arrival.thumbnail, image.shown)

    def is_in_frame(self, tile: Tile) -> bool:
        return self.page.mark(tile.node, tile.link) in self.arrival.frame

    def may_hold(self, url: str) -> bool:
        """Whether a link may lead to this page's contents, and not out of it or to a tool."""
        own = self.page.url
        if links.is_offsite(url, own) or links.same_list(url, own):
            return False
        if links.is_utility(url) or links.is_document(url):
            return False
        return not (self.is_way_out(url) or actions_of(self.page).acts_in_list(url))

    def is_way_out(self, url: str) -> bool:
        """Up, or to a neighbour."""
        is_named_so = url in self.trail or url in self.neighbours or url in self.ways_up
        return is_named_so or links.lies_above(url, self.page.url)

    def direction_of(self, node: int) -> int:
        """1 if a link's words, arrow or picture point onward, -1 if back, and else 0."""
        page = self.page
        labels = [label for label in page.labels(node) if len(label) <= _LONGEST_LABEL]
        names = [words_of(text) for text in (stem_of(f"//x/{page.first_picture(node)}"), *labels)]
        said = {word for name in names if words.ARROW_NAMES.issuperset(name) for word in name}
        if said & words.BACKWARD_NAMES or any(map(_says_previous, labels)):
            return -1
        return int(bool(said & words.ONWARD_NAMES or any(map(_says_next, labels))))

    @cached_property
    def is_paged(self) -> bool:
        own = self.page.url
        goes_on = self.next_page is not None and links.same_list(self.next_page, own)
        return (goes_on or not links.is_first_page(own)) and not links.names_item(own)

    @cached_property
    def trail(self) -> list[str]:
        crumbs = [anchor.url for anchor in self.page.anchors if self._is_crumb(anchor)]
        found = dict.fromkeys([*crumbs, *self.page.document.related("up")])
        return [url for url in found if not links.same_list(url, self.page.url)]

    def _is_crumb(self, anchor: Anchor) -> bool:
        page, outline = self.page, self.page.outline
        if not 0 < outline.text_amount[anchor.node] <= 2 * _LONGEST_LABEL:
            return False
        if anchor.regions & regions.MENU and words.has(words.BREADCRUMBS, str(anchor.place[-5:])):
            return True
        element = outline.element(anchor.node)
        after, following = (element.tail or "").strip(), element.getnext()
        if not after and following is not None and following.tag == "span":
            after = (following.text or "").strip()
        marks = (*_CRUMB_MARKS, "|") if anchor.regions & regions.TITLE else _CRUMB_MARKS
        return after.startswith(marks) and not links.lies_below(anchor.url, page.url)

    @cached_property
    def _labelled(self) -> list[tuple[Anchor, list[str]]]:
        """The short links within the site, with their labels and their relations."""
        page, outline = self.page, self.page.outline
        anchors = page.anchors
        if len(anchors) > _MOST_LABELS:
            anchors = anchors[: _MOST_LABELS // 2] + anchors[-_MOST_LABELS // 2 :]
        return [
            (a, [*page.labels(a.node), *outline.attributes(a.node).get("rel", "").split()])
            for a in anchors
            if outline.text_amount[a.node] <= _LONGEST_LABEL
            and a.url != page.url
            and not links.is_offsite(a.url, page.url)
        ]

    @cached_property
    def ways_up(self) -> set[str]:
        return {a.url for a, labels in self._labelled if any(map(words.SAYS_UP.match, labels))}

    @cached_property
    def next_item(self) -> str | None:
        """What a link plainly calls the next; a page like this one, if there is a choice."""
        own = self.page.url
        said = [a.url for a, labels in self._labelled if any(map(_says_next, labels))]
        said += [url for url in self._arrows[1][:1] if self._arrows[-1] or links.is_peer(url, own)]
        found = [url for url in (*self.page.document.related("next"), *said) if url != own]
        alike = (url for url in found if links.is_peer(url, own) or links.same_list(url, own))
        return next(alike, said[0] if said else None)

    @cached_property
    def _arrows(self) -> dict[int, list[str]]:
        """By direction, in the page's order."""
        found: dict[int, list[str]] = {-1: [], 0: [], 1: []}
        for anchor, _ in self._labelled:
            found[self.direction_of(anchor.node)].append(anchor.url)
        return found

    @cached_property
    def previous_item(self) -> str | None:
        """Of "First" and "Previous", the one that stands nearer the middle."""
        back = list(dict.fromkeys(self._arrows[-1]))
        found = [*self.page.document.related("prev"), *reversed(back[:2])]
        ups = (*self.ways_up, *self.trail)
        return next(
            (u for u in found if not (u in ups or links.lies_above(u, self.page.url))), None
        )

    @property
    def is_post(self) -> bool:
        """A post has prose, and the link to the next one gives its title or calls it a post."""
        texts = [
            self.page.outline.text(a.node) for a in self.page.anchors if a.url == self.next_item
        ]
        is_titled = any(len(text.split()) > 3 or words.POST.search(text) for text in texts)
        return is_titled or self.paragraphs > 0

    @cached_property
    def neighbours(self) -> set[str]:
        said = {
            anchor.url
            for anchor, labels in self._labelled
            if anchor.regions & regions.PAGER or any(map(words.SAYS_NEIGHBOUR.fullmatch, labels))
        }
        related = self.page.document.related
        return said | {*related("next"), *related("prev"), *filter(None, [self.next_item])}

    @cached_property
    def has_neighbours(self) -> bool:
        return not self.is_paged and any(
            links.is_peer(url, self.page.url) for url in self.neighbours
        )

    @cached_property
    def paragraphs(self) -> int:
        page, outline = self.page, self.page.outline
        return sum(
            outline.text_amount[node] - outline.link_amount[node] > _PARAGRAPH
            and not page.locate(node)[1] & regions.OUTSIDE_CONTENT
            for node in outline.named("p")
        )

    def label_before(self, block: Block) -> str:
        """The heading, or the short text, that stands right before a block."""
        outline, node = self.page.outline, block.tiles[0].record or block.tiles[0].node
        earlier = range(node - 1, max(node - 25, 0), -1)
        before = next((n for n in earlier if outline.end[n] <= node and outline.text_amount[n]), 0)
        for outer in self.page.ancestors(outline.parent[before], 4):
            if outline.end[outer] <= node and outline.text_amount[outer] <= _LONGEST_LABEL:
                before = outer
        is_label = outline.text_amount[before] <= _LONGEST_LABEL and not outline.link_amount[before]
        return outline.text(before) if before and is_label and outline.tag[before] != "h1" else ""

    def stated_count(self, records: set[int]) -> int:
        """How many pictures the album says that it has; its records speak of other albums."""
        outline, counts, node = self.page.outline, [], 1
        while node < len(outline.tag):
            amount = outline.text_amount[node]
            is_line = 0 < amount <= 2 * _LONGEST_LABEL and not outline.link_amount[node]
            if (
                is_line
                and node not in records
                and not self.page.locate(node)[1] & regions.OUTSIDE_CONTENT
            ):
                text = outline.text(node)
                if found := words.TOTAL.search(text) or words.COUNT.match(text):
                    counts.append(int("".join(filter(str.isdecimal, found[1]))))
            node = outline.end[node] if node in records or not amount else node + 1
        return min(counts, default=0)


def _says_next(label: str) -> bool:
    """A title may begin with such a word too, but then it goes on without a break."""
    words_before_break = label.partition(":")[0].split()
    is_short = len(words_before_break) <= 3 and words.NEXT.match(label.lstrip("[(<«› "))
    return bool(is_short or words.ARROW.fullmatch(label))


def _says_previous(label: str) -> bool:
    return len(label.split()) <= 3 and bool(
        words.PREVIOUS.match(label.lstrip("[(<«‹← ")) or words.BACK_ARROW.fullmatch(label)
    )
