"""What a URL looks like once the parts that differ from item to item are taken out."""

cimport cython

from .._page.urls import PICTURE_SUFFIXES

cdef frozenset PICTURES = PICTURE_SUFFIXES
cdef frozenset UTILITIES = frozenset(
    "tag tags tagged category categories categoria categorie cat label labels author authors user"
    " users member members profile login signin register account search share sharer feed rss cart"
    " wishlist compare checkout print reply newreply edit sort order orderby filter lang page paged"
    " about contact privacy terms help redirect tracking click ad ads out".split()
)


cdef str without_digits(str text):
    cdef Py_UCS4 letter
    for letter in text:
        if "0" <= letter <= "9":
            return "".join([letter for letter in text if not "0" <= letter <= "9"])
    return text


@cython.final
@cython.no_gc
cdef class Shape:
    cdef readonly str host, path, hosts, ending
    cdef readonly tuple folders
    cdef readonly bint picture, utility, numbered
    cdef readonly Py_ssize_t words

    def __init__(self, str url not None):
        cdef Py_ssize_t start = url.find("//") + 2 if "//" in url[:8] else 0
        cdef Py_ssize_t mark = url.find("?", start), slash
        mark = len(url) if mark < 0 else mark
        slash = url.find("/", start, mark)
        slash = mark if slash < 0 else slash
        self.host, self.path = url[start:slash], url[slash:mark]
        self.hosts = without_digits(self.host)
        self.read_path(url[mark + 1:])
        self.count_words(url, slash)

    cdef int read_path(self, str query) except -1:
        cdef list names = self.path.strip("/").lower().split("/")
        cdef str folder, pair, stem = names.pop(), suffix = ""
        cdef Py_ssize_t dot = stem.rfind(".")
        if dot >= 0 and len(stem) - dot <= 6:
            stem, suffix = stem[:dot], stem[dot + 1:]
        self.picture = suffix in PICTURES
        self.ending = "*.picture" if self.picture else "*." + suffix if suffix else "*"
        self.utility = stem in UTILITIES or (len(names) > 0 and names[len(names) - 1] in UTILITIES)
        self.folders = tuple(
            ["0" if folder.isdigit() else folder if folder.isalpha() else "*" for folder in names]
        )
        if query and not self.picture:
            keys = [without_digits(pair.partition("=")[0]) for pair in query.split("&")]
            self.utility |= len(keys) <= 2 and keys[len(keys) - 1].lower() in UTILITIES
            script = stem + "." + suffix if suffix.startswith(("php", "asp", "jsp")) else self.ending
            self.ending = script + "?" + "&".join(sorted(set(keys)))
        self.utility &= not self.picture
        return 0

    cdef int count_words(self, str url, Py_ssize_t start) except -1:
        """The most joints between words in one name; two escaped letters pass for a word."""
        cdef Py_ssize_t at, sixths = 0
        cdef Py_UCS4 letter
        for at in range(start, len(url)):
            letter = url[at]
            if letter in "/?&":
                sixths = 0
            sixths += 6 if letter in "-_+" else letter == "%"
            self.words = max(self.words, sixths // 6)
            self.numbered |= "0" <= letter <= "9"
        return 0

    @property
    def outline(self):
        return self.hosts, len(self.folders), self.ending

    @property
    def kind(self):
        return self.hosts, self.folders, self.ending

    @property
    def specific(self):
        return self.numbered or self.words >= 2
