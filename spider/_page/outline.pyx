"""One walk over lxml's tree, leaving flat tables that answer questions about any subtree.

Elements are numbered in document order, so the subtree of `node` is `range(node, end[node])`.
Node 0 is the document, which may hold several roots when markup follows `</html>`.
"""

from sys import intern

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.string cimport strcmp, strlen
from lxml.includes cimport etreepublic, tree

etreepublic.import_lxml__etree()

cdef frozenset UNSEEN = frozenset(["script", "style", "template", "select", "textarea", "title"])
cdef frozenset HEADINGS = frozenset(["h1", "h2", "h3", "h4", "h5", "h6"])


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


@cython.final
@cython.auto_pickle(False)
cdef class Outline:
    cdef readonly etreepublic._Element root
    cdef readonly list tag, parent, end, classes
    cdef readonly list text_amount, link_amount
    cdef readonly list anchors, images, headings, styled
    cdef tree.xmlNode** nodes
    cdef dict tag_names

    def __cinit__(self, etreepublic._Element root not None):
        cdef tree.xmlNode* top = <tree.xmlNode*>root._c_node.doc
        cdef tree.xmlNode* node = top.children
        cdef Py_ssize_t count = 1
        while node != NULL:
            count += node.type == tree.XML_ELEMENT_NODE
            node = following(node, top, node.type == tree.XML_ELEMENT_NODE)
        self.nodes = <tree.xmlNode**>PyMem_Malloc(count * sizeof(tree.xmlNode*))
        if self.nodes == NULL:
            raise MemoryError
        self.root, self.tag_names = root, {}
        self.tag, self.parent, self.end, self.classes = ["#document"], [0], [0], [""]
        self.text_amount, self.link_amount = [0], [0]
        self.anchors, self.images, self.headings, self.styled = [], [], [], []
        self.nodes[0] = top
        self.walk(top)

    def __dealloc__(self):
        PyMem_Free(self.nodes)

    cdef int walk(self, tree.xmlNode* top) except -1:
        """Until an element is left, its two amounts hold the running totals at its start."""
        cdef tree.xmlNode* node = top.children
        cdef Py_ssize_t current = 0, link = 0, text = 0, link_text = 0, amount
        while True:
            if node == NULL:
                self.end[current] = len(self.tag)
                self.text_amount[current] = text - <Py_ssize_t>self.text_amount[current]
                self.link_amount[current] = link_text - <Py_ssize_t>self.link_amount[current]
                if current == 0:
                    return 0
                if current == link:
                    link = 0
                node = self.nodes[current].next
                current = self.parent[current]
            elif node.type == tree.XML_ELEMENT_NODE:
                if self.enter(node, current) and link == 0:
                    link = len(self.tag) - 1
                current = len(self.tag) - 1
                self.text_amount.append(text)
                self.link_amount.append(link_text)
                node = NULL if self.tag[current] in UNSEEN else node.children
            else:
                if is_text(node):
                    amount = amount_of(node.content)
                    text += amount
                    link_text += amount if link else 0
                node = node.next

    cdef str name_of(self, tree.xmlNode* node):
        """libxml2 keeps one copy of each name, so its address finds the string made earlier."""
        name = self.tag_names.get(<size_t>node.name)
        if name is None:
            name = self.tag_names[<size_t>node.name] = intern(decoded(node.name))
        return name

    cdef bint enter(self, tree.xmlNode* node, Py_ssize_t parent) except -1:
        """Add an element to the tables, and say whether it is a link."""
        cdef Py_ssize_t number = len(self.tag)
        cdef str tag = self.name_of(node), classes = "", names = ""
        cdef bint is_link = False
        cdef tree.xmlAttr* attribute = node.properties
        cdef const char* name
        while attribute != NULL:
            name = <const char*>attribute.name
            if strcmp(name, "class") == 0:
                classes = value_of(attribute)
            elif strcmp(name, "id") == 0 or strcmp(name, "role") == 0:
                names += " #" + value_of(attribute)
            elif strcmp(name, "style") == 0:
                self.styled.append((number, value_of(attribute)))
            elif strcmp(name, "href") == 0 and (tag == "a" or tag == "area"):
                self.anchors.append((number, value_of(attribute)))
                is_link = True
            attribute = attribute.next
        self.nodes[number] = node
        self.tag.append(tag)
        self.parent.append(parent)
        self.end.append(0)
        self.classes.append(classes + names if names else classes)
        if tag == "img" or tag == "amp-img":
            self.images.append(number)
        elif tag in HEADINGS:
            self.headings.append(number)
        return is_link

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
        cdef list pieces = []
        cdef Py_ssize_t amount = 0
        while at != NULL and amount < most:
            if is_text(at):
                pieces.append(decoded(at.content))
                amount += amount_of(at.content)
            at = following(
                at, top, at.type == tree.XML_ELEMENT_NODE and self.name_of(at) not in UNSEEN
            )
        return " ".join("".join(pieces).split())[:most]

    def named(self, str tag):
        cdef Py_ssize_t node
        for known in self.tag_names.values():
            if known == tag:
                return [node for node in range(len(self.tag)) if self.tag[node] is known]
        return []

    def common_ancestor(self, Py_ssize_t first, Py_ssize_t last):
        """The innermost element that holds both; `first` must not come after `last`."""
        self.element_at(first)
        self.element_at(last)
        while <Py_ssize_t>self.end[first] <= last:
            first = self.parent[first]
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
            outer = self.parent[node]
            while outer > before and <Py_ssize_t>self.end[outer] <= after:
                node, outer = outer, self.parent[outer]
            found.append(node)
        return found
