"""Where each anchor sits in its page, and how much content each element holds."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free

from . import regions, sources

cdef dict OF_WORD = regions.OF_WORD, OF_TAG = regions.OF_TAG
cdef tuple DESCRIBING = regions.DESCRIBING
cdef frozenset STATES = regions.STATES
cdef int CHROME = regions.CHROME, ITEM = regions.ITEM, MAIN = regions.MAIN, MENU = regions.MENU

cdef enum:
    LONGEST_PLACE = 32
    LARGEST_ICON = 40
    PICTURE_AS_TEXT = 60


cdef list words_of(str name):
    """Split at anything but ASCII letters, and where camelCase starts a word."""
    cdef list words = []
    cdef Py_ssize_t at, start = 0, length = len(name)
    cdef Py_UCS4 letter
    cdef bint lower, upper, after_lower = False, mixed = False
    for at in range(length + 1):
        letter = name[at] if at < length else " "
        lower, upper = "a" <= letter <= "z", "A" <= letter <= "Z"
        if not lower and (after_lower or not upper):
            if at > start:
                words.append(name[start:at].lower() if mixed else name[start:at])
            start, mixed = at + (not upper), False
        mixed |= upper
        after_lower = lower
    return words


cdef tuple describe(str tag, str classes):
    """An element's token in a signature, and the regions that it names.

    The token is the tag with the first lasting class, digits dropped, or else with an id that
    is not numbered.
    """
    cdef int named = OF_TAG.get(tag, 0), in_name
    cdef str name, token = None
    cdef list words
    cdef bint is_thumbnail = False
    if not classes or tag == "body" or tag == "html":
        return tag, named
    for name in classes.split():
        words = words_of(name)
        if not words or name.startswith(DESCRIBING):
            continue
        in_name = 0
        for word in words:
            in_name |= <int>OF_WORD.get(word, 0)
        if "--" in name:  # as in "card--secondary": a variant of the thing, not another thing
            in_name &= ~CHROME if in_name & ITEM else ~0
            words = words_of(name.partition("--")[0]) or words
        named |= in_name
        is_thumbnail |= "thumb" in name and not in_name & MENU
        if token is not None or words[len(words) - 1] in STATES:
            continue
        if name[0] != "#":
            token = tag + "." + "-".join(words)
        elif tag != "a" and not any(letter.isdigit() for letter in name):
            token = tag + name
    return token or tag, named & ~MENU if is_thumbnail else named


@cython.final
@cython.no_gc
cdef class Anchor:
    cdef readonly str url
    cdef readonly Py_ssize_t node
    cdef readonly tuple place
    cdef readonly int regions
    cdef readonly bint has_fragment


@cython.auto_pickle(False)
cdef class Layout:
    cdef readonly object outline
    cdef readonly list anchors
    cdef readonly dict pictures
    cdef readonly Py_ssize_t chrome_content, chrome_links
    cdef list tag, parent, end, classes, text_amount, link_amount, places
    cdef dict described
    cdef Py_ssize_t* pictures_before
    cdef list picture_nodes

    def __init__(self, outline, resolve, Py_ssize_t longest_url):
        cdef Anchor anchor
        cdef str href, url
        self.outline = outline
        self.tag, self.parent, self.end = outline.tag, outline.parent, outline.end
        self.classes, self.text_amount = outline.classes, outline.text_amount
        self.link_amount = outline.link_amount
        self.places = [None] * len(self.tag)
        self.places[0] = ((), 0, 0)
        self.described, self.anchors = {}, []
        self.find_pictures()
        for node, href in outline.anchors:
            url = resolve(href)
            if url is not None and len(url) <= longest_url:
                anchor = Anchor.__new__(Anchor)
                anchor.url, anchor.node, anchor.has_fragment = url, node, "#" in href
                anchor.place, anchor.regions, _ = self.locate(node)
                self.anchors.append(anchor)

    def __dealloc__(self):
        PyMem_Free(self.pictures_before)

    cdef int find_pictures(self) except -1:
        cdef Py_ssize_t node, size
        cdef dict attributes
        cdef str style
        self.pictures = {}
        for node in self.outline.images:
            attributes = self.outline.attributes(node)
            source = attributes.get("src")
            if source is None or not sources.PLAIN_ATTRIBUTES.issuperset(attributes):
                source = sources.shown(attributes)
            size = max(pixels(attributes.get("width")), pixels(attributes.get("height")))
            if source != attributes.get("src") or not 0 < size <= LARGEST_ICON:
                self.pictures[node] = source or f"#{node}"
        for node, style in self.outline.styled:
            if "url(" in style and (background := sources.BACKGROUND.search(style)):
                self.pictures.setdefault(node, background[1])
        self.picture_nodes = sorted(self.pictures)
        self.pictures_before = <Py_ssize_t*>PyMem_Calloc(len(self.tag) + 1, sizeof(Py_ssize_t))
        if self.pictures_before == NULL:
            raise MemoryError
        for node in self.picture_nodes:
            self.pictures_before[node + 1] = 1
        for node in range(len(self.tag)):
            self.pictures_before[node + 1] += self.pictures_before[node]
        return 0

    @cython.boundscheck(True)
    cpdef tuple locate(self, Py_ssize_t node):
        """Work down from the nearest ancestor that is already placed."""
        if self.places[node] is not None:
            return self.places[node]
        cdef list unplaced = []
        cdef tuple place, description
        cdef int inherited, named
        while self.places[node] is None:
            unplaced.append(node)
            node = self.parent[node]
        place, inherited, named = self.places[node]
        for node in reversed(unplaced):
            key = self.tag[node], self.classes[node]
            description = self.described.get(key)
            if description is None:
                description = self.described[key] = describe(self.tag[node], self.classes[node])
            token, named = description
            if named & CHROME and self.wraps_the_content(node, named):
                named &= ~CHROME
            if named & CHROME and not inherited & CHROME:
                self.chrome_content += self.content(node)
                self.chrome_links += <Py_ssize_t>self.link_amount[node]
            # An unclosed tag nests each row in the one before, so repeats count once.
            if not place or place[len(place) - 1] != token:
                place = (place[1:] if len(place) == LONGEST_PLACE else place) + (token,)
            inherited |= named
            self.places[node] = place, inherited, named
        return self.places[node]

    cdef bint wraps_the_content(self, Py_ssize_t node, int named) except -1:
        """A "sidebar-layout" that holds most of the page is no sidebar."""
        if self.tag[node] in OF_TAG and <int>OF_TAG[self.tag[node]] & CHROME:
            # Only an unclosed landmark, which runs to the end of the page, holds the content.
            return self.end[node] == self.end[0] and self.content(node) > 0.8 * self.content(0)
        cdef double most = 0.35 if named & MAIN else 0.55
        if not named & ~CHROME and len(words_of(self.classes[node])) == 1:
            most = 0.9  # a plain "sidebar" means it
        return self.content(node) > most * self.content(0)

    @cython.boundscheck(True)
    cpdef Py_ssize_t content(self, Py_ssize_t node) except -1:
        cdef Py_ssize_t end = self.end[node]
        return (
            <Py_ssize_t>self.text_amount[node] - <Py_ssize_t>self.link_amount[node]
            + PICTURE_AS_TEXT * (self.pictures_before[end] - self.pictures_before[node])
        )

    @cython.boundscheck(True)
    def first_picture(self, Py_ssize_t node):
        cdef Py_ssize_t end = self.end[node]
        if self.pictures_before[end] == self.pictures_before[node]:
            return ""
        return self.pictures[self.picture_nodes[self.pictures_before[node]]]


cpdef Py_ssize_t pixels(str value) except -1:
    cdef Py_ssize_t size = 0
    cdef Py_UCS4 letter
    if value is None or "%" in value:
        return 0
    for letter in value.lstrip():
        if not "0" <= letter <= "9" or size > 99999:
            break
        size = 10 * size + <int>letter - 48
    return size
