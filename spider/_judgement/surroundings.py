"""What a page says of its place: the pages above it, its neighbours, and how much it holds."""

from functools import cached_property

from . import links, regions, words
from .layout import Anchor
from .page import Page

_CRUMB_MARKS = (">", "»", "›", "→", "/", "\\", "::")
_PARAGRAPH = 100
_LONGEST_LABEL = 40


class Surroundings:
    def __init__(self, page: Page) -> None:
        self._page = page

    @cached_property
    def trail(self) -> list[str]:
        crumbs = [anchor.url for anchor in self._page.anchors if self._is_crumb(anchor)]
        found = dict.fromkeys([*crumbs, *self._page.document.related("up")])
        return [url for url in found if not links.same_list(url, self._page.url)]

    def _is_crumb(self, anchor: Anchor) -> bool:
        page, outline = self._page, self._page.outline
        if not 0 < outline.text_amount[anchor.node] <= 2 * _LONGEST_LABEL:
            return False
        if anchor.regions & regions.MENU and words.has(
            words.BREADCRUMBS, " ".join(anchor.place[-5:])
        ):
            return True
        element = outline.element(anchor.node)
        after, following = (element.tail or "").strip(), element.getnext()
        if not after and following is not None and following.tag == "span":
            after = (following.text or "").strip()
        marks = (*_CRUMB_MARKS, "|") if anchor.regions & regions.TITLE else _CRUMB_MARKS
        return after.startswith(marks) and not links.lies_below(anchor.url, page.url)

    @cached_property
    def _labelled(self) -> list[tuple[Anchor, str]]:
        page = self._page
        return [
            (
                anchor,
                " ".join(
                    [*page.labels(anchor.node), page.outline.attributes(anchor.node).get("rel", "")]
                ),
            )
            for anchor in page.anchors[:2000]
            if page.outline.text_amount[anchor.node] <= _LONGEST_LABEL
            and anchor.url != page.url
            and not links.is_offsite(anchor.url, page.url)
        ]

    @cached_property
    def ways_up(self) -> set[str]:
        return {anchor.url for anchor, label in self._labelled if words.UP.match(label)}

    @cached_property
    def next_item(self) -> str | None:
        """The page like this one that a link plainly calls the next."""
        page = self._page
        said = [anchor.url for anchor, label in self._labelled if _says_next(label)]
        found = (*page.document.related("next"), *said)
        alike = (
            url for url in found if links.is_peer(url, page.url) or links.same_list(url, page.url)
        )
        return next((url for url in alike if url != page.url), said[0] if said else None)

    @property
    def is_next_plain(self) -> bool:
        """Whether a link to the next item says no more than that, where a post's gives a title."""
        outline = self._page.outline
        texts = [outline.text(a.node) for a in self._page.anchors if a.url == self.next_item]
        return not any(len(text.split()) > 3 or words.POST.search(text) for text in texts)

    @cached_property
    def neighbours(self) -> set[str]:
        said = {
            anchor.url
            for anchor, label in self._labelled
            if _says_next(label) or words.BACK.match(label) or anchor.regions & regions.PAGER
        }
        return said | set(self._page.document.related("next") + self._page.document.related("prev"))

    @cached_property
    def paragraphs(self) -> int:
        page, outline = self._page, self._page.outline
        return sum(
            outline.text_amount[node] - outline.link_amount[node] > _PARAGRAPH
            and not page.locate(node)[1] & (regions.CHROME | regions.COMMENT)
            for node in outline.named("p")
        )

    def label_before(self, node: int) -> str:
        """The heading, or the short text, that stands right before an element."""
        outline = self._page.outline
        for before in range(node - 1, max(node - 25, 0), -1):
            if outline.end[before] <= node and outline.text_amount[before]:
                while (
                    outline.end[outer := outline.parent[before]] <= node
                    and outline.text_amount[outer] <= _LONGEST_LABEL
                ):
                    before = outer
                is_label = (
                    outline.text_amount[before] <= _LONGEST_LABEL
                    and not outline.link_amount[before]
                )
                return outline.text(before) if is_label and outline.tag[before] != "h1" else ""
        return ""

    def stated_count(self, records: list[int]) -> int:
        """How many pictures the album says that it has; what its records say is of other albums."""
        page, outline = self._page, self._page.outline
        counts, node, skipped = [], 1, set(records)
        while node < len(outline.tag):
            is_short = outline.text_amount[node] <= 2 * _LONGEST_LABEL
            if (
                is_short
                and node not in skipped
                and outline.text_amount[node] > outline.link_amount[node] == 0
            ):
                found = words.TOTAL.search(text := outline.text(node)) or words.COUNT.match(text)
                if found and not page.locate(node)[1] & (regions.CHROME | regions.COMMENT):
                    counts.append(int(found[1].replace(",", "").replace(".", "")))
            is_done = node in skipped or (
                is_short and not outline.link_amount[node] and outline.end[node] - node < 6
            )
            node = outline.end[node] if is_done else node + 1
        return min(counts, default=0)


def _says_next(label: str) -> bool:
    return bool(
        words.NEXT.match(label) or words.ARROW.fullmatch(label.strip()) or label.endswith(" next")
    )
