"""The lists that a page might hold, and the evidence for each. signals.py explains the signals."""

cimport cython
from libc.math cimport log, log1p, sqrt
from libc.string cimport memset

from ...clustering import cluster
from .._page import regions
from .._page.series import counter
from .._page.urls import on_site, site_of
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

# Signals that hold, or not, for each link, and count by their share of the list.
ctypedef struct Shares:
    double picture, worded, title, rich, lead, first, specific, below, item, main
    double menu, header, side, chrome, pager, slider, byline, comment, in_prose
    double elsewhere, offsite, utility, peer, home, jump, outranked


@cython.final
@cython.no_gc
@cython.internal
cdef class Link:
    """An anchor, with what the ranking needs of it at hand."""

    cdef object anchor
    cdef Destination destination
    cdef Py_ssize_t node
    cdef tuple place
    cdef int regions
    cdef int realm  # however alike their places, sidebar, ad and tool links are kept apart
    cdef bint wraps_picture


@cython.final
@cython.no_gc
@cython.internal
cdef class Destination:
    """What all the anchors to one URL say about it."""

    cdef str url, thumbnail
    cdef object shape
    cdef Py_ssize_t first_node, last_node, mentions
    cdef bint offsite
    cdef tuple outline, kind
    cdef int regions
    cdef Py_ssize_t text
    cdef bint picture, utility


@cython.final
@cython.no_gc
cdef class Candidate:
    cdef readonly tuple signature
    cdef readonly list urls, shapes, nodes, records
    cdef list links
    cdef Py_ssize_t mentions


cdef Py_ssize_t node_of(Link link):
    return link.node


cdef inline bint is_navigation(Link link) noexcept:
    return link.regions & (MENU | EDGES) != 0 and not link.regions & (ITEM | MAIN)


cdef bint is_avatar(Link link) except -1:
    cdef tuple place = link.place
    return "avatar" in "".join(place[max(0, len(place) - ROLE_DEPTH):])


cdef list split_roles(list links, int[::1] parent, list tag):
    """Part a kind of URL from the rest if it always stands beside another, as a byline does."""
    cdef Link link
    cdef dict kinds_beside = {}, of_kind = {}, holder_of = {}
    cdef list some
    if len(links) < 4:
        return [links]
    for link in links:
        holder = parent[link.node]
        holder_of[link] = parent[holder] if tag[holder] == "td" else holder
    if not 2 <= len(set(holder_of.values())) <= len(links) - 2:
        return [links]
    for link in links:
        kind = link.destination.kind, link.wraps_picture
        of_kind.setdefault(kind, []).append(link)
        kinds_beside.setdefault(holder_of[link], set()).add(kind)
    for kind, some in of_kind.items():
        if kind[1] or not 0.25 * len(links) <= len(some) < len(links):
            continue
        holders = {holder_of[link] for link in some}
        mixed = sum([len(kinds_beside[holder]) > 1 for holder in holders])
        if mixed >= max(2, 0.8 * len(holders)):
            rest = [link for link in links if (link.destination.kind, link.wraps_picture) != kind]
            return [some, *split_roles(rest, parent, tag)]
    return [links]


@cython.final
@cython.auto_pickle(False)
cdef class Survey:
    cdef object page, outline, own_shape
    cdef list links, tag, paragraphs, pagers
    cdef int[::1] parent, end, text_amount, link_amount, content, regions, named
    cdef str folder, site
    cdef dict offsite
    cdef tuple own_kind
    cdef Py_ssize_t body_count

    def __init__(self, page, anchors):
        self.page, self.outline, self.own_shape = page, page.outline, Shape(page.url)
        self.parent, self.end, self.tag = self.outline.parent, self.outline.end, self.outline.tag
        self.text_amount, self.link_amount = self.outline.text_amount, self.outline.link_amount
        self.content, self.regions, self.named = page.content, page.regions, page.named
        self.site, self.offsite = site_of(page.url), {}
        self.own_kind = self.own_shape.kind if self.own_shape.specific else None
        self.folder = self.own_shape.path.rpartition("/")[0] + "/"
        self.gather(anchors)
        self.paragraphs = [
            node for node in self.outline.named("p")
            if self.prose(node) > PARAGRAPH and not page.locate(node)[1] & CHROME
        ]
        self.find_pagers()

    cdef int gather(self, anchors) except -1:
        cdef dict destinations = {}
        cdef set headed = {self.parent[<int>node] for node in self.outline.headings}
        cdef Destination destination
        cdef Link link
        cdef str url, picture, own_url = self.page.url
        self.links = []
        for anchor in anchors:
            url = anchor.url
            if url == own_url:
                continue
            destination = destinations.get(url)
            if destination is None:
                destination = destinations[url] = Destination.__new__(Destination)
                destination.url, destination.thumbnail, destination.first_node = url, "", anchor.node
            link = Link.__new__(Link)
            node = anchor.node
            link.anchor, link.destination, link.node = anchor, destination, node
            link.place, link.regions = anchor.place, anchor.regions
            picture = self.page.first_picture(node) if self.content[link.node] > 0 else ""
            link.wraps_picture = picture != ""
            if picture and not destination.thumbnail and not is_avatar(link):
                destination.thumbnail = picture
            destination.last_node = link.node
            destination.mentions += 1
            destination.regions |= link.regions | (TITLE if node in headed else 0)
            destination.text = max(destination.text, self.text_amount[link.node])
            self.links.append(link)
            self.body_count += not link.regions & CHROME
        return 0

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

    cdef int read_url(self, Destination destination) except -1:
        shape = destination.shape = Shape(destination.url)
        destination.outline, destination.kind = shape.outline, shape.kind
        destination.picture, destination.utility = shape.picture, shape.utility
        if shape.host not in self.offsite:
            self.offsite[shape.host] = not on_site(destination.url, self.site)
        destination.offsite = self.offsite[shape.host]
        return 0

    cdef inline Py_ssize_t prose(self, Py_ssize_t node) except -1:
        return self.text_amount[node] - self.link_amount[node]

    cdef Py_ssize_t count_links(self, Py_ssize_t node) except -1:
        return self.first_link(self.end[node]) - self.first_link(node)

    cdef Py_ssize_t first_link(self, Py_ssize_t node) except -1:
        """The place of the first link at or after an element."""
        cdef Py_ssize_t middle, low = 0, high = len(self.links)
        while low < high:
            middle = (low + high) // 2
            if (<Link>self.links[middle]).node < node:
                low = middle + 1
            else:
                high = middle
        return low

    def candidates(self, double threshold, bint navigation):
        """Cluster the links by signature: their place in the page, then the shape of their URL.

        The nearest ancestors tell a title from a byline in one record, so they count twice.
        Links in the site's navigation are clustered apart from the rest, and only when asked for.
        """
        cdef dict alike = {}, realms = {}, signed
        cdef list found = [], links
        cdef tuple place, outline
        cdef Link link
        for link in self.links:
            if navigation != is_navigation(link):
                continue
            if link.destination.shape is None:
                self.read_url(link.destination)
            link.realm = link.regions & (SIDE | AD) | link.destination.utility
            outline = link.destination.outline
            key = <size_t><void*>link.place, outline[0], outline[2], link.realm
            alike.setdefault(key, []).append(link)
        # The commonest form of a list leads its cluster, so that odd ones out do not split it.
        for links in sorted(alike.values(), key=len, reverse=True):
            link = links[0]
            place = link.place
            role = place[max(0, len(place) - ROLE_DEPTH):]
            signed = realms.setdefault(link.realm, {})
            signed.setdefault(place + role + link.destination.outline[::2], []).extend(links)
        for signed in realms.values():
            for members in cluster(signed, threshold):
                links = [link for member in members for link in signed[member]]
                links.sort(key=node_of)
                for links in split_roles(links, self.parent, self.tag):
                    found.append(self.candidate(members[0], links))
        return found

    cdef Candidate candidate(self, tuple signature, list links):
        cdef Candidate candidate = Candidate.__new__(Candidate)
        cdef dict first = {}
        cdef Link link
        for link in links:
            first.setdefault(link.destination, link)
        candidate.signature, candidate.mentions = signature, len(links)
        candidate.links = list(first.values())
        candidate.urls = [link.destination.url for link in candidate.links]
        candidate.shapes = [link.destination.shape for link in candidate.links]
        candidate.nodes = [link.node for link in candidate.links]
        if len(first) > 1:
            candidate.records = self.outline.records(candidate.nodes)
        else:
            candidate.records = [self.lone_record(candidate.links[0])]
        return candidate

    cdef Py_ssize_t lone_record(self, Link link) except -1:
        """With no neighbour to end it, a record grows a little, up to other links or prose."""
        cdef Py_ssize_t node = link.node, outer = link.node, inside
        for _ in range(2 * ROLE_DEPTH if link.regions & TITLE else 0):
            outer = self.parent[outer]
            if self.named[outer] & (ITEM | TITLE | EDGES) == ITEM:
                return outer
        for _ in range(ROLE_DEPTH):
            outer = self.parent[node]
            inside = self.count_links(outer)
            if outer == 0 or self.tag[outer] == "body" or inside > link.destination.mentions:
                break
            if self.prose(outer) > PARAGRAPH and not link.regions & TITLE:
                break
            node = outer
        return node

    cdef int add_regions(self, Shares* shares, Link link, Py_ssize_t record) except -1:
        """A header around a list is chrome; one inside a record is just its title bar."""
        cdef int own = self.regions[record], around = self.regions[self.parent[record]]
        cdef int inner = link.regions & ~around
        shares.menu += own & MENU != 0
        shares.header += own & EDGES != 0
        shares.side += own & SIDE != 0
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
