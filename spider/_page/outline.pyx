"""One walk over lxml's tree, leaving flat tables that answer questions about any subtree.

Elements are numbered in document order, so the subtree of `node` is `range(node, end[node])`.
Node 0 is the document, which may hold several roots when markup follows `</html>`.
"""

import array

cimport cython
from cpython cimport array
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.string cimport strchr, strcmp, strlen, strncmp, strpbrk, strstr
from lxml.includes cimport etreepublic, tree

etreepublic.import_lxml__etree()

include "words.pxi"

cdef enum:
    RECENT = 251

cdef enum Role:
    OTHER
    ANCHOR
    IMAGE
    HEADING
    UNSEEN

cdef dict ROLES = {
    **dict.fromkeys(["a", "area"], ANCHOR),
    **dict.fromkeys(["img", "amp-img"], IMAGE),
    **dict.fromkeys(["h1", "h2", "h3", "h4", "h5", "h6"], HEADING),
    **dict.fromkeys(["script", "style", "template", "select", "textarea", "title"], UNSEEN),
}


cdef inline str decoded(const tree.xmlChar* text):
    return PyUnicode_DecodeUTF8(<const char*>text, strlen(<const char*>text), "replace")


cdef inline str value_of(tree.xmlAttr* attribute):
    if attribute.children == NULL or attribute.children.content == NULL:
        return ""
    return decoded(attribute.children.content)


cdef inline Py_ssize_t amount_of(const tree.xmlChar* text) noexcept:
    """Count characters other than spaces. Those of East Asian scripts say more and count twice."""
    cdef Py_ssize_t amount = 0
    while text[0]:
        if text[0] == 0xC2 and text[1] == 0xA0:
            text += 1
        else:
            amount += (32 < text[0] < 0x80) + (text[0] >= 0xC0) + (0xE3 <= text[0] < 0xF0)
        text += 1
    return amount


cdef inline bint is_text(tree.xmlNode* node) noexcept:
    return node.type == tree.XML_TEXT_NODE and node.content != NULL


cdef tree.xmlNode* following(tree.xmlNode* node, tree.xmlNode* top, bint descend) noexcept:
    if descend and node.children != NULL:
        return node.children
    while node != top and node.next == NULL:
        node = node.parent
    return NULL if node == top else node.next


cdef inline tree.xmlAttr* find_attribute(tree.xmlNode* node, const char* name) noexcept:
    cdef tree.xmlAttr* attribute = node.properties
    while attribute != NULL and (
        attribute.name[0] != name[0] or strcmp(<const char*>attribute.name, name) != 0
    ):
        attribute = attribute.next
    return attribute


cdef bint has_picture_suffix(const char* text) noexcept:
    cdef char[5] suffix
    cdef int at
    text = strchr(text, c".")
    while text != NULL:
        for at in range(3):
            suffix[at + 1] = text[at + 1] | 0x20
            if text[at + 1] == 0:
                return False
        suffix[0], suffix[4] = c".", 0
        if strstr(".jpg.jpe.png.gif.web.avi", suffix) != NULL:
            return True
        text = strchr(text + 1, c".")
    return False


cdef inline bint may_name_picture(tree.xmlNode* node) noexcept:
    """In its style, or in a data attribute."""
    cdef tree.xmlAttr* attribute = node.properties
    cdef const char* name
    cdef const char* value
    while attribute != NULL:
        name = <const char*>attribute.name
        if attribute.children != NULL and attribute.children.content != NULL:
            value = <const char*>attribute.children.content
            if name[0] == c"s" and strcmp(name, "style") == 0 and strstr(value, "url(") != NULL:
                return True
            if name[0] == c"d" and strncmp(name, "data-", 5) == 0 and has_picture_suffix(value):
                return True
        attribute = attribute.next
    return False


cdef bint may_name_url(tree.xmlNode* node, Role role) noexcept:
    """Otherwise than as the `href` of a link or the `src` of an image."""
    cdef tree.xmlAttr* attribute = node.properties
    cdef const char* name
    while attribute != NULL:
        name = <const char*>attribute.name
        if attribute.children != NULL and attribute.children.content != NULL:
            if strpbrk(<const char*>attribute.children.content, "/.?") != NULL and (
                strchr(name, c"-") != NULL
                or strncmp(name, "on", 2) == 0
                or strstr("data xlink:href", name) != NULL
                or (role != IMAGE and strstr("src value formaction", name) != NULL)
                or (strcmp(name, "href") == 0 and (
                    role != ANCHOR or attribute.children.content[0] == c"j"
                ))
            ):
                return True
        attribute = attribute.next
    return False


@cython.final
@cython.auto_pickle(False)
cdef class Outline:
    cdef readonly etreepublic._Element root
    cdef readonly array.array parent, end, text_amount, link_amount
    cdef readonly list tag, anchors, images, headings, holders
    cdef tree.xmlNode** nodes
    cdef dict tag_names, by_tag
    cdef const tree.xmlChar* recent_names[RECENT]
    cdef list recent_tags
    cdef Role recent_roles[RECENT]

    def __cinit__(self, etreepublic._Element root not None):
        cdef tree.xmlNode* top = <tree.xmlNode*>root._c_node.doc
        self.root, self.tag, self.tag_names, self.recent_tags = root, [], {}, [None] * RECENT
        self.parent, self.end = array.array("i"), array.array("i")
        self.text_amount, self.link_amount = array.array("i"), array.array("i")
        self.anchors, self.images, self.headings, self.holders = [], [], [], []
        self.add(top, "#document", 0)
        self.walk(top)
        self.make_room(len(self.tag))

    def __dealloc__(self):
        PyMem_Free(self.nodes)

    cdef int make_room(self, Py_ssize_t count) except -1:
        cdef void* nodes = PyMem_Realloc(self.nodes, count * sizeof(tree.xmlNode*))
        if nodes == NULL:
            raise MemoryError
        self.nodes = <tree.xmlNode**>nodes
        for table in (self.parent, self.end, self.text_amount, self.link_amount):
            array.resize(table, count)
        return 0

    cdef int add(self, tree.xmlNode* node, str tag, int parent) except -1:
        cdef int number = len(self.tag)
        if number == len(self.parent):
            self.make_room(2 * number + 1024)
        self.tag.append(tag)
        self.nodes[number] = node
        self.parent.data.as_ints[number] = parent
        self.text_amount.data.as_ints[number] = self.link_amount.data.as_ints[number] = 0
        return number

    cdef int walk(self, tree.xmlNode* top) except -1:
        cdef tree.xmlNode* node = top.children
        cdef int current = 0, link = 0, outer, amount, slot
        while True:
            if node == NULL:
                self.end.data.as_ints[current] = len(self.tag)
                if current == 0:
                    return 0
                outer = self.parent.data.as_ints[current]
                self.text_amount.data.as_ints[outer] += self.text_amount.data.as_ints[current]
                self.link_amount.data.as_ints[outer] += self.link_amount.data.as_ints[current]
                link = 0 if current == link else link
                node, current = self.nodes[current].next, outer
            elif node.type == tree.XML_ELEMENT_NODE:
                slot = self.look_up(node)
                current = self.add(node, self.recent_tags[slot], current)
                if self.note(current, self.recent_roles[slot]) and link == 0:
                    link = current
                node = NULL if self.recent_roles[slot] == UNSEEN else node.children
            else:
                if is_text(node):
                    amount = amount_of(node.content)
                    self.text_amount.data.as_ints[current] += amount
                    self.link_amount.data.as_ints[current] += amount if link else 0
                node = node.next

    cdef int look_up(self, tree.xmlNode* node) except -1:
        """The slot that holds an element's tag and role.

        libxml2 keeps one copy of each name, so its address is enough to know it again.
        """
        cdef int slot = <size_t>node.name % RECENT
        if self.recent_names[slot] != node.name:
            tag = decoded(node.name)
            tag = self.recent_tags[slot] = self.tag_names.setdefault(tag, tag)
            self.recent_names[slot], self.recent_roles[slot] = node.name, ROLES.get(tag, OTHER)
        return slot

    cdef bint is_seen(self, tree.xmlNode* node) except -1:
        return self.recent_roles[self.look_up(node)] != UNSEEN

    cdef bint note(self, int number, Role role) except -1:
        """Enter an element in the lists of its kind, and say whether it is a link."""
        cdef tree.xmlAttr* attribute
        if role != IMAGE and role != UNSEEN and may_name_picture(self.nodes[number]):
            self.holders.append(number)
        if role == IMAGE:
            self.images.append(number)
        elif role == HEADING:
            self.headings.append(number)
        elif role == ANCHOR:
            attribute = find_attribute(self.nodes[number], "href")
            if attribute != NULL:
                self.anchors.append((number, value_of(attribute)))
                return True
        return False

    cdef tree.xmlNode* element_at(self, Py_ssize_t node) except NULL:
        if not 0 < node < len(self.tag):
            raise IndexError(f"no element {node}")
        return self.nodes[node]

    def element(self, Py_ssize_t node):
        return etreepublic.elementFactory(self.root._doc, self.element_at(node))

    def attributes(self, Py_ssize_t node):
        cdef dict found = {}
        cdef tree.xmlAttr* attribute = self.element_at(node).properties
        while attribute != NULL:
            found[decoded(attribute.name)] = value_of(attribute)
            attribute = attribute.next
        return found

    def text(self, Py_ssize_t node, Py_ssize_t most=300):
        """The start of an element's text, with single spaces."""
        cdef tree.xmlNode* top = self.element_at(node)
        cdef tree.xmlNode* at = top.children
        if self.text_amount.data.as_ints[node] == 0 and self.is_seen(top):
            return ""
        cdef list pieces = []
        cdef Py_ssize_t amount = 0
        while at != NULL and amount < most:
            if is_text(at):
                pieces.append(decoded(at.content))
                amount += amount_of(at.content)
            at = following(at, top, at.type == tree.XML_ELEMENT_NODE and self.is_seen(at))
        return " ".join("".join(pieces).split())[:most]

    def named(self, str tag):
        """The elements with a tag. The list is kept for the next call, so do not change it."""
        cdef Py_ssize_t node
        known = self.tag_names.get(tag)
        if known is None:
            return []
        if self.by_tag is None:
            self.by_tag = {}
        if tag not in self.by_tag:
            self.by_tag[tag] = [node for node in range(len(self.tag)) if self.tag[node] is known]
        return self.by_tag[tag]

    def naming_urls(self):
        """The elements whose handlers, data or other attributes may name a URL."""
        cdef Py_ssize_t node
        return [
            node
            for node in range(1, len(self.tag))
            if may_name_url(self.nodes[node], self.recent_roles[self.look_up(self.nodes[node])])
        ]

    def having(self, str tag, str name, str text):
        """The elements of a tag whose attribute of that name holds the text."""
        cdef bytes wanted_name = name.encode(), wanted = text.encode()
        cdef tree.xmlAttr* attribute
        cdef list found = []
        for node in self.named(tag):
            attribute = find_attribute(self.nodes[<Py_ssize_t>node], wanted_name)
            if attribute != NULL and attribute.children != NULL and attribute.children.content:
                if strstr(<const char*>attribute.children.content, wanted) != NULL:
                    found.append(node)
        return found

    def classes(self, Py_ssize_t node):
        if node == 0:
            return ""
        cdef tree.xmlNode* element = self.element_at(node)
        cdef tree.xmlAttr* attribute = find_attribute(element, "class")
        cdef str names = "" if attribute == NULL else value_of(attribute)
        attribute = find_attribute(element, "id")
        if attribute != NULL:
            names = f"{names} #{value_of(attribute)}"
        attribute = find_attribute(element, "role")
        return names if attribute == NULL else f"{names} #{value_of(attribute)}"

    def common_ancestor(self, Py_ssize_t first, Py_ssize_t last):
        """The innermost element that holds both; `first` must not come after `last`."""
        self.element_at(first)
        self.element_at(last)
        while self.end.data.as_ints[first] <= last:
            first = self.parent.data.as_ints[first]
        return first

    def records(self, list nodes):
        """For each of some elements, in order, its outermost ancestor that holds no other."""
        cdef Py_ssize_t at, node, outer, before, after, count = len(nodes)
        cdef list found = []
        for at in range(count):
            node = nodes[at]
            self.element_at(node)
            before = nodes[at - 1] if at else 0
            after = nodes[at + 1] if at + 1 < count else len(self.tag)
            outer = self.parent.data.as_ints[node]
            while outer > before and self.end.data.as_ints[outer] <= after:
                node, outer = outer, self.parent.data.as_ints[outer]
            found.append(node)
        return found
