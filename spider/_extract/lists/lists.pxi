# The lists that a page might hold: its links, clustered by signature. Part of tally.pyx.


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
    cdef int zone  # however alike their places, sidebar, slider and tool links are kept apart
    cdef bint wraps_picture


@cython.final
@cython.no_gc
@cython.internal
cdef class Destination:
    """What all the anchors to one URL say about it."""

    cdef str url, thumbnail
    cdef object shape
    cdef Py_ssize_t mentions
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


@cython.auto_pickle(False)
cdef class Lists:
    cdef object page, outline
    cdef list links, tag
    cdef int[::1] parent, end, text_amount, link_amount, content, regions, named
    cdef str site
    cdef dict offsite

    def __init__(self, page, anchors):
        self.page, self.outline = page, page.outline
        self.parent, self.end, self.tag = self.outline.parent, self.outline.end, self.outline.tag
        self.text_amount, self.link_amount = self.outline.text_amount, self.outline.link_amount
        self.content, self.regions, self.named = page.content, page.regions, page.named
        self.site, self.offsite = site_of(page.url), {}
        self.gather(anchors)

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
                destination.url, destination.thumbnail = url, ""
            link = Link.__new__(Link)
            node = anchor.node
            link.anchor, link.destination, link.node = anchor, destination, node
            link.place, link.regions = anchor.place, anchor.regions
            picture = self.page.first_picture(node) if self.content[link.node] > 0 else ""
            link.wraps_picture = picture != ""
            if picture and not destination.thumbnail and not is_avatar(link):
                destination.thumbnail = picture
            destination.mentions += 1
            destination.regions |= link.regions | (TITLE if node in headed else 0)
            destination.text = max(destination.text, self.text_amount[link.node])
            self.links.append(link)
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
        cdef dict alike = {}, zones = {}, signed
        cdef list found = [], links
        cdef tuple place, outline
        cdef Link link
        for link in self.links:
            if navigation != is_navigation(link):
                continue
            if link.destination.shape is None:
                self.read_url(link.destination)
            link.zone = link.regions & (SIDE | AD | SLIDER) | link.destination.utility
            outline = link.destination.outline
            key = <size_t><void*>link.place, outline[0], outline[2], link.zone
            alike.setdefault(key, []).append(link)
        # The commonest form of a list leads its cluster, so that odd ones out do not split it.
        for links in sorted(alike.values(), key=len, reverse=True):
            link = links[0]
            place = link.place
            role = place[max(0, len(place) - ROLE_DEPTH):]
            signed = zones.setdefault(link.zone, {})
            signed.setdefault(place + role + link.destination.outline[::2], []).extend(links)
        for signed in zones.values():
            for members in cluster_places(signed, threshold):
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
