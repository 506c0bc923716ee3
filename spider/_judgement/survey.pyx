"""The evidence for each list that a page might hold. signals.py explains the signals."""

cimport cython
from libc.math cimport log, log1p, sqrt
from libc.string cimport memset

from ...clustering import cluster
from .._page.urls import on_site, site_of
from . import regions
from .series import counter
from .shapes import Shape

cdef int MENU = regions.MENU, SIDE = regions.SIDE, AD = regions.AD, CHROME = regions.CHROME
cdef int EDGES = regions.HEADER | regions.FOOTER, PAGER = regions.PAGER, SLIDER = regions.SLIDER
cdef int ASIDE_OF_RECORD = regions.BYLINE | regions.COMMENT | regions.FOOTER | regions.MENU
cdef int COMMENT = regions.COMMENT, ITEM = regions.ITEM, TITLE = regions.TITLE, MAIN = regions.MAIN
cdef frozenset RUNNING_TEXT = frozenset(["p", "em", "strong", "i", "b", "blockquote"])

cdef enum:
    ROLE_DEPTH = 3
    PARAGRAPH = 100
    SAMPLE = 8

include "lists.pxi"

# Signals that hold, or not, for each link, and count by their share of the list.
ctypedef struct Shares:
    double picture, worded, title, rich, lead, first, specific, below, item, main
    double menu, header, side, ad, chrome, pager, slider, byline, comment, in_prose
    double elsewhere, offsite, utility, peer, home, jump, outranked


@cython.final
@cython.auto_pickle(False)
cdef class Survey(Lists):
    cdef object own_shape
    cdef tuple own_kind
    cdef str folder
    cdef list paragraphs, pagers

    def __init__(self, page, anchors):
        Lists.__init__(self, page, anchors)
        self.own_shape = Shape(page.url)
        self.own_kind = self.own_shape.kind if self.own_shape.specific else None
        self.folder = self.own_shape.path.rpartition("/")[0] + "/"
        self.paragraphs = [
            node for node in self.outline.named("p")
            if self.prose(node) > PARAGRAPH and not page.locate(node)[1] & CHROME
        ]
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
        shares.menu += own & MENU != 0
        shares.header += own & EDGES != 0
        shares.side += own & SIDE != 0
        shares.ad += own & AD != 0
        shares.chrome += own & CHROME != 0
        shares.slider += own & SLIDER != 0
        shares.main += own & MAIN != 0
        shares.comment += link.regions & COMMENT != 0
        shares.pager += link.regions & PAGER != 0
        shares.byline += inner & ASIDE_OF_RECORD != 0
        shares.item += (inner | self.named[record] | self.named[self.parent[record]]) & ITEM != 0
        shares.title += link.destination.regions & ~around & TITLE != 0
        return own & CHROME

    cdef int add_url(self, Shares* shares, Link link) except -1:
        cdef Destination destination = link.destination
        shape = destination.shape
        shares.picture += destination.picture
        shares.offsite += destination.offsite and not destination.picture
        shares.utility += destination.utility
        shares.specific += <bint>shape.specific
        shares.below += (<str>shape.path).startswith(self.folder)
        shares.home += shape.path == "/" and destination.outline[2] == "*"
        shares.peer += destination.kind == self.own_kind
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
        shares.elsewhere += destination.first_node < record or destination.last_node >= end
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

    def evidence(self, Candidate candidate):
        cdef Shares shares
        memset(&shares, 0, sizeof(Shares))
        cdef Link link
        cdef Py_ssize_t at, record, content, links, count = len(candidate.links)
        cdef double all_content = 0, amount = 0, body_content = 0, body_links = 0, text = 0
        cdef double body_count = 0
        cdef Py_ssize_t paragraphs = len(self.paragraphs)
        cdef set thumbnails = set(), beside = set()
        cdef dict outlines = {}
        for at in range(count):
            link, record = candidate.links[at], candidate.records[at]
            content, links = self.content[record], self.link_amount[record]
            if not self.add_regions(&shares, link, record):
                body_content += content
                body_links += links
                body_count += self.count_links(record)
            self.add_url(&shares, link)
            self.add_standing(&shares, link, record)
            shares.rich += min(1, (content + links - self.text_amount[link.node]) / 60.0)
            all_content += content
            amount += content + links
            text += min(link.destination.text, 60)
            thumbnails.add(link.destination.thumbnail)
            if content > self.prose(record):
                beside.add(self.page.first_picture(record))
            outlines[link.destination.outline] = outlines.get(link.destination.outline, 0) + 1
            if content > PARAGRAPH and paragraphs:
                paragraphs -= len(self.page.within(self.paragraphs, record))
        thumbnails.discard("")

        cdef double page_content = self.content[0]
        cdef double rest = page_content - self.page.chrome_content
        cdef double rest_links = self.link_amount[0] - self.page.chrome_links
        cdef double wordy = 1 - max(len(thumbnails), shares.picture) / count
        cdef list texts = [self.outline.text(link.node, 40) for link in candidate.links[:SAMPLE]]
        cdef list written = [label for label in texts if label]
        cdef double pictures = shares.picture
        for at in range(<Py_ssize_t>(sizeof(Shares) // sizeof(double))):
            (<double*>&shares)[at] /= count
        cdef dict found = shares
        found["bias"] = 1.0
        found["size"] = log(min(count, 40))
        found["single"] = <double>(count == 1)
        found["thumbnail"] = len(thumbnails) / <double>count
        found["grid"] = log(min(max(len(thumbnails) / 5.0, 1), 8)) * (1 - shares.chrome)
        found["dominant"] = log(min(count, 20)) * min(1, body_count / (self.body_count + 1))
        found["beside"] = max(len(beside), len(thumbnails)) / <double>count
        found["pictures"] = log1p(min(pictures, 40))
        found["text"] = log1p(min(text, 1000) / 50)
        found["share"] = min(1, (body_content + body_links) / (rest + rest_links + 1))
        found["content"] = sqrt(all_content / (page_content + 1))
        found["rest"] = log1p(max(0, rest - body_content) / 200)
        found["article"] = log1p(paragraphs) * (1 + wordy) / 2
        found["busy"] = log(min(max((len(self.links) - count) / 25.0, 1), 3))
        found["leaf"] = wordy * (self.own_shape.words >= 3)
        found["nofollow"] = wordy * (
            "nofollow" in self.outline.attributes(link.node).get("rel", "")
        )
        found["paged"] = self.paged(candidate, amount)
        cdef double coherent = max(outlines.values()) / <double>count if count > 1 else 0.5
        found["coherent"] = coherent
        found["repeats"] = 1 - count / <double>candidate.mentions
        numbers = sum([label.lstrip("#").isdigit() for label in written])
        found["numeric"] = wordy * numbers / len(texts)
        found["same_text"] = wordy * (len(written) - len(set(written))) / len(texts)
        found["people"] = shares.utility * shares.byline
        found["run"] = (
            log(min(max(count / 3.0, 1), 4)) * shares.worded * coherent
            * (1 - shares.chrome) * (1 - shares.utility) * (1 - shares.in_prose)
        )
        return found


def weigh(dict evidence, dict weights):
    cdef double score = 0
    for name, value in evidence.items():
        score += <double>value * <double>weights[name]
    return score
