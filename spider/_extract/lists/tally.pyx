"""Counting what each of a page's lists is made of. features.py says what the counts are worth."""

from types import SimpleNamespace

cimport cython
from libc.string cimport memset

from ..._page.places import cluster_places
from ..._page.urls import on_site, site_of
from ..._page import regions
from ..._page.series import counter
from ..._page.shapes import Shape

cdef int MENU = regions.MENU, SIDE = regions.SIDE, AD = regions.AD
cdef int BOILERPLATE = regions.BOILERPLATE
cdef int EDGES = regions.HEADER | regions.FOOTER, PAGER = regions.PAGER, SLIDER = regions.SLIDER
cdef int ASIDE_OF_RECORD = regions.BYLINE | regions.COMMENT | regions.FOOTER | regions.MENU
cdef int COMMENT = regions.COMMENT, ITEM = regions.ITEM, TITLE = regions.TITLE, MAIN = regions.MAIN
cdef frozenset RUNNING_TEXT = frozenset(["p", "em", "strong", "i", "b", "blockquote"])

cdef enum:
    ROLE_DEPTH = 3
    PARAGRAPH = 100
    SAMPLE = 8

include "lists.pxi"

# Facts that hold, or not, for each link, and count by their share of the list.
ctypedef struct Shares:
    double picture, worded, title, rich, lead, first, specific, below, item, main
    double header, side, ad, chrome, pager, slider, byline, comment, in_prose
    double offsite, utility, peer, jump, outranked, same_path


@cython.final
@cython.auto_pickle(False)
cdef class Tallier(Lists):
    cdef object own_shape
    cdef tuple own_kind
    cdef str folder
    cdef list paragraphs, pagers
    cdef Py_ssize_t heading

    def __init__(self, page, anchors):
        Lists.__init__(self, page, anchors)
        self.own_shape = Shape(page.url)
        self.own_kind = self.own_shape.kind if self.own_shape.specific else None
        self.folder = self.own_shape.path.rpartition("/")[0] + "/"
        self.paragraphs = [
            node for node in self.outline.named("p")
            if self.prose(node) > PARAGRAPH and not page.locate(node)[1] & BOILERPLATE
        ]
        self.heading = next(
            iter([node for node in self.outline.named("h1") if self.text_amount[node]]), 0
        )
        self.find_pagers()

    cdef int find_pagers(self) except -1:
        """The first and last links that show just a number and count this page's series."""
        cdef Link link
        cdef list found = []
        series = None
        for link in self.links:
            if 0 < self.text_amount[link.node] <= 5 and self.outline.text(link.node).isdecimal():
                series = series or counter(self.page.url)[0]
                if link.regions & PAGER or counter(link.destination.url)[0] == series:
                    found.append(link.node)
        self.pagers = found[:2] + found[max(2, len(found) - 2):]
        return 0

    cdef int add_regions(self, Shares* shares, Link link, Py_ssize_t record) except -1:
        """A header around a list is chrome; one inside a record is just its title bar."""
        cdef int own = self.regions[record], around = self.regions[self.parent[record]]
        cdef int inner = link.regions & ~around
        shares.header += own & EDGES != 0
        shares.side += own & SIDE != 0
        shares.ad += own & AD != 0
        shares.chrome += own & BOILERPLATE != 0
        shares.slider += own & SLIDER != 0
        shares.main += own & MAIN != 0
        shares.comment += link.regions & COMMENT != 0
        shares.pager += link.regions & PAGER != 0
        shares.byline += inner & ASIDE_OF_RECORD != 0
        shares.item += (inner | self.named[record] | self.named[self.parent[record]]) & ITEM != 0
        shares.title += link.destination.regions & ~around & TITLE != 0
        return own & BOILERPLATE

    cdef int add_url(self, Shares* shares, Link link) except -1:
        cdef Destination destination = link.destination
        shape = destination.shape
        shares.picture += destination.picture
        shares.offsite += destination.offsite and not destination.picture
        shares.utility += destination.utility
        shares.specific += <bint>shape.specific
        shares.below += (<str>shape.path).startswith(self.folder)
        shares.peer += destination.kind == self.own_kind
        shares.same_path += shape.path == self.own_shape.path and self.own_kind is not None
        shares.jump += <bint>link.anchor.has_fragment
        return 0

    cdef int add_standing(self, Shares* shares, Link link, Py_ssize_t record) except -1:
        """How the link stands among the other links of its record."""
        cdef Destination destination = link.destination
        cdef Py_ssize_t end = self.end[record], holder = self.parent[link.node]
        cdef Py_ssize_t at = self.first_link(record)
        cdef bint first = (<Link>self.links[at]).destination is destination, longest = True
        cdef bint other_title = False
        cdef Link other
        for at in range(at, min(at + 50, len(self.links))):
            other = self.links[at]
            if other.node >= end:
                break
            longest &= other.destination.text <= destination.text
            other_title |= other.regions & TITLE and other.destination.text > destination.text
        shares.first += first
        shares.outranked += other_title and not destination.regions & TITLE
        shares.lead += longest or (first and destination.thumbnail != "")
        shares.in_prose += self.tag[holder] in RUNNING_TEXT and self.prose(holder) > 60
        shares.worded += (
            1 if destination.thumbnail or destination.picture else min(destination.text / 30.0, 1)
        )
        return 0

    cdef double paged(self, Candidate candidate, double amount) except -1:
        """The list's share of the smallest element that also holds numbered page links."""
        cdef double best = 0
        cdef Py_ssize_t holder
        for pager in self.pagers:
            holder = self.outline.common_ancestor(
                min(candidate.records[0], pager),
                max(candidate.records[len(candidate.records) - 1], pager),
            )
            best = max(best, amount / (self.content[holder] + self.link_amount[holder] + 1))
        return best

    cdef double lead_in(self, Py_ssize_t record) except -1:
        """The content from the page's heading, or else its start, to a list's first record."""
        cdef Py_ssize_t node = self.heading if self.heading < record else 0
        cdef double amount = 0
        while node < record:
            if self.end[node] <= record:
                amount += 0 if self.regions[node] & BOILERPLATE else self.content[node]
                node = self.end[node]
            else:
                node += 1
        return amount

    def tally(self, Candidate candidate):
        cdef Shares shares
        memset(&shares, 0, sizeof(Shares))
        cdef Link link
        cdef Py_ssize_t at, record, content, links, count = len(candidate.links)
        cdef double all_content = 0, amount = 0, body_content = 0, body_links = 0, text = 0
        cdef Py_ssize_t paragraphs = len(self.paragraphs)
        cdef set thumbnails = set(), paths = set()
        for at in range(count):
            link, record = candidate.links[at], candidate.records[at]
            content, links = self.content[record], self.link_amount[record]
            if not self.add_regions(&shares, link, record):
                body_content += content
                body_links += links
            self.add_url(&shares, link)
            self.add_standing(&shares, link, record)
            shares.rich += min(1, (content + links - self.text_amount[link.node]) / 60.0)
            all_content += content
            amount += content + links
            text += min(link.destination.text, 60)
            paths.add(link.destination.shape.path)
            thumbnails.add(link.destination.thumbnail)
            if content > PARAGRAPH and paragraphs:
                paragraphs -= len(self.page.within(self.paragraphs, record))
        thumbnails.discard("")

        cdef double rest = self.content[0] - self.page.boilerplate_content
        cdef double rest_links = self.link_amount[0] - self.page.boilerplate_links
        cdef list texts = [self.outline.text(link.node, 40) for link in candidate.links[:SAMPLE]]
        cdef list written = [label for label in texts if label]
        for at in range(<Py_ssize_t>(sizeof(Shares) // sizeof(double))):
            (<double*>&shares)[at] /= count
        cdef dict found = shares
        found["count"] = count
        found["thumbnail"] = len(thumbnails) / <double>count
        found["wordy"] = 1 - max(len(thumbnails) / <double>count, shares.picture)
        found["link_text"] = text
        found["of_body"] = min(1, (body_content + body_links) / (rest + rest_links + 1))
        found["of_content"] = all_content / (self.content[0] + 1)
        found["record_size"] = all_content / count
        found["paragraphs"] = paragraphs
        found["other_links"] = len(self.links) - count
        found["is_early"] = record < self.heading
        found["lead_in"] = self.lead_in(candidate.records[0])
        found["nofollow"] = "nofollow" in self.outline.attributes(link.node).get("rel", "")
        found["paged"] = self.paged(candidate, amount)
        found["repeats"] = 1 - count / <double>candidate.mentions
        found["variants"] = 1 - len(paths) / <double>count if len(paths) > 2 else 0
        numbers = sum([label.lstrip("#").isdigit() for label in written])
        found["numeric"] = numbers / <double>len(texts)
        found["same_text"] = (len(written) - len(set(written))) / <double>len(texts)
        return SimpleNamespace(**found)
