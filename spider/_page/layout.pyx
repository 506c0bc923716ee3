"""Where each anchor sits in its page, and how much content each element holds."""

import array
from bisect import bisect_left

cimport cython
from cpython cimport array

from . import mentions
from .outline import words_of
from . import regions
from . import sources
from . import words as vocabulary

cdef dict OF_WORD = regions.OF_WORD, OF_TAG = regions.OF_TAG
cdef tuple DESCRIBING = vocabulary.DESCRIBING
cdef frozenset STATES = vocabulary.STATES
cdef frozenset PLAIN_ATTRIBUTES = mentions.PLAIN_ATTRIBUTES | {"src", "srcset", "style"}
cdef array.array INTEGERS = array.array("i")
cdef int BOILERPLATE = regions.BOILERPLATE, ITEM = regions.ITEM
cdef int MAIN = regions.MAIN, MENU = regions.MENU
cdef frozenset WIDGET = vocabulary.WIDGET
cdef int AD = regions.AD, SIDE = regions.SIDE
cdef int NEVER_THE_BODY = regions.BOILERPLATE | regions.PAGER

cdef enum:
    LONGEST_PLACE = 32
    LARGEST_ICON = 40
    LARGEST_RATIO = 16
    PICTURE_AS_TEXT = 60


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
        if len(words) > 1 and words[1] in WIDGET:  # a page builder's word for any block
            in_name &= ~SIDE
        if "--" in name:  # as in "card--secondary": a variant of the thing, not another thing
            in_name &= ~BOILERPLATE if in_name & ITEM else ~0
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


@cython.final
@cython.no_gc
cdef class Place:
    """A chain of tokens. The rows of a list share one."""

    cdef tuple tokens
    cdef dict children

    def __cinit__(self, tuple tokens):
        self.tokens, self.children = tokens, {}

    cdef Place child(self, str token):
        found = self.children.get(token)
        if found is not None:
            return <Place>found
        # An unclosed tag nests each row in the one before, so repeats count once.
        if self.tokens and self.tokens[len(self.tokens) - 1] == token:
            return self
        kept = self.tokens[1:] if len(self.tokens) == LONGEST_PLACE else self.tokens
        found = self.children[token] = Place.__new__(Place, kept + (token,))
        return <Place>found


@cython.auto_pickle(False)
cdef class Layout:
    cdef readonly object outline
    cdef readonly list anchors
    cdef readonly dict pictures
    cdef readonly Py_ssize_t boilerplate_content, boilerplate_links
    cdef readonly int[::1] content, regions, named
    cdef dict described  # by tag and classes
    cdef object classes_of
    cdef list tag, places, picture_nodes
    cdef int[::1] parent, end, link_amount, pictures_before

    def __init__(self, outline, resolve):
        cdef Anchor anchor
        cdef str href, url
        self.outline, self.tag = outline, outline.tag
        self.parent, self.end, self.link_amount = outline.parent, outline.end, outline.link_amount
        self.regions, self.named = zeros(len(self.tag)), zeros(len(self.tag))
        self.places = [None] * len(self.tag)
        self.places[0] = Place(())
        self.anchors, self.described, self.classes_of = [], {}, outline.classes
        self.find_pictures()
        self.measure_content()
        for node, href in outline.anchors:
            url = resolve(href)
            if url is not None:
                anchor = Anchor.__new__(Anchor)
                anchor.url, anchor.node, anchor.has_fragment = url, node, "#" in href
                anchor.place = self.place_of(anchor.node).tokens
                anchor.regions = self.regions[anchor.node]
                self.anchors.append(anchor)

    cdef int find_pictures(self) except -1:
        cdef Py_ssize_t size
        cdef dict attributes
        self.pictures = {}
        for node in self.outline.images:
            attributes = self.outline.attributes(node)
            source = attributes.get("src") or "data:"
            if source.startswith("data:") or not PLAIN_ATTRIBUTES.issuperset(attributes):
                source = sources.shown(attributes) or self.source_before(node)
            size = max(pixels(attributes.get("width")), pixels(attributes.get("height")))
            is_icon = 0 < size <= LARGEST_ICON
            if is_icon and size <= LARGEST_RATIO:  # such as 16 by 9, which a style then enlarges
                is_icon = not source.lower().endswith((".jpg", ".jpeg"))
            if source != attributes.get("src") or not is_icon:
                self.pictures[node] = source
        images = sorted(self.pictures)
        for node in self.outline.holders:
            size = bisect_left(images, self.end[<Py_ssize_t>node]) - bisect_left(images, node)
            if source := sources.backdrop(self.outline.attributes(node), size > 0):
                self.pictures[node] = source
        self.picture_nodes = sorted(self.pictures)
        return 0

    cdef str source_before(self, Py_ssize_t image):
        """What the last `<source>` before an image offers, as the plainest format stands last."""
        if self.tag[image - 1] != "source":
            return ""
        return sources.shown(self.outline.attributes(image - 1))

    cdef int measure_content(self) except -1:
        cdef Py_ssize_t node, count = len(self.tag)
        cdef int[::1] text = self.outline.text_amount, before = zeros(count + 1)
        for node in self.picture_nodes:
            before[node + 1] = 1
        for node in range(count):
            before[node + 1] += before[node]
        self.pictures_before, self.content = before, zeros(count)
        for node in range(count):
            self.content[node] = text[node] - self.link_amount[node]
            self.content[node] += PICTURE_AS_TEXT * (before[self.end[node]] - before[node])
        return 0

    cdef Place place_of(self, Py_ssize_t node):
        """Place an element and its ancestors. The parser's limit on nesting bounds the depth."""
        if self.places[node] is not None:
            return self.places[node]
        cdef Place outer = self.place_of(self.parent[node])
        cdef int named, inherited = self.regions[self.parent[node]]
        cdef str tag = self.tag[node], classes = self.classes_of(node)
        cdef dict of_tag = self.described.get(tag) or self.described.setdefault(tag, {})
        description = of_tag.get(classes)
        if description is None:
            description = of_tag[classes] = describe(tag, classes)
        token, named = <tuple>description
        if named & NEVER_THE_BODY and self.wraps_the_content(node, named):
            named &= ~NEVER_THE_BODY
        if named & BOILERPLATE and not inherited & BOILERPLATE:
            self.boilerplate_content += self.content[node]
            self.boilerplate_links += self.link_amount[node]
        self.named[node], self.regions[node] = named, inherited | named
        self.places[node] = outer.child(token)
        return self.places[node]

    cdef bint wraps_the_content(self, Py_ssize_t node, int named) except -1:
        """A "sidebar-layout" that holds most of the page is no sidebar."""
        cdef double share = self.content[node] / (self.content[0] + 1e-9)
        if share <= (0.35 if named & (MAIN | AD) else 0.55):
            return False
        if OF_TAG.get(self.tag[node], 0) & BOILERPLATE:
            # Only an unclosed landmark, which runs to the end of the page, holds the content.
            return self.end[node] == self.end[0] and share > 0.8
        return (share > 0.9 and not named & AD) or len(words_of(self.outline.classes(node))) > 1

    def locate(self, Py_ssize_t node):
        if not 0 <= node < len(self.tag):
            raise IndexError(f"no element {node}")
        return self.place_of(node).tokens, self.regions[node]

    @cython.boundscheck(True)
    def first_picture(self, Py_ssize_t node):
        if self.pictures_before[self.end[node]] == self.pictures_before[node]:
            return ""
        return self.pictures[self.picture_nodes[self.pictures_before[node]]]


cdef array.array zeros(Py_ssize_t count):
    return array.clone(INTEGERS, count, True)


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
