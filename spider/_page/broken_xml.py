"""Reading XML that is not well-formed, as many feeds are not. A fault costs only its own element.

libxml2 can recover too, but it then drops later entities and items without a word.
"""

import html
import re
from collections.abc import Iterator

from lxml import etree

BASE = "{http://www.w3.org/XML/1998/namespace}base"
_DEEPEST = 200
# A quoted value may hold a `>`. Where quotes do not pair, the first one ends the tag.
_TAG = re.compile(
    r"""<(/?)([A-Za-z_][\w:.-]*)(?![\w:.-])((?:[^<>"']*(?:"[^"<]*"|'[^'<]*'))*[^<>"']*|[^<>]*)>"""
    r"|<[!?][^<>]*>",
    re.A,
)
_ATTRIBUTE = re.compile(
    r"""(?<![\w:.-])([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"']+))""", re.A
)
_ENTITY = re.compile(r"&(?:[A-Za-z][A-Za-z\d]{1,31}|#\d{1,7}|#[xX][\da-fA-F]{1,6});")
_FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NAME = re.compile(r"[A-Za-z_][\w.-]*", re.A)
_SECTIONS = {"<![CDATA[": "]]>", "<!--": "-->"}
_NEVER_CLOSED = frozenset(("br", "hr", "img", "input", "meta", "wbr"))  # of HTML
_RECORDS = frozenset(("item", "entry"))  # a new one ends the one before


def read(text: str) -> tuple[etree._Element | None, bool]:
    """Return a document's root, with no namespaces, and whether the text ends before it does."""
    builder, open_tags = etree.TreeBuilder(), list[str]()

    def close(name: str) -> None:
        while name in open_tags:
            builder.end(last := open_tags.pop())
            if last == name:
                return

    for piece in _pieces(text):
        if isinstance(piece, str):
            if open_tags:
                builder.data(_FORBIDDEN.sub("", piece))
        elif name := _local(piece[2]):
            if piece[1] or (name in _RECORDS and open_tags):
                is_root = open_tags[:1] == [name] and open_tags.count(name) == 1
                close(name)
                if is_root:
                    return builder.close(), False
            if not piece[1] and len(open_tags) < _DEEPEST:
                builder.start(name, _attributes(piece[3].removesuffix("/")))  # type: ignore[arg-type]
                open_tags.append(name)
                if piece[3].endswith("/") or (name in _NEVER_CLOSED and open_tags[1:]):
                    close(name)
                if not open_tags:
                    return builder.close(), False
    for name in reversed(open_tags):
        builder.end(name)
    return (builder.close(), True) if open_tags else (None, False)


def _pieces(text: str) -> Iterator[str | re.Match[str]]:
    """Yield the tags, and the text between them."""
    at = 0
    while (start := text.find("<", at)) >= 0:
        yield _unescaped(text[at:start])
        if opening := next((each for each in _SECTIONS if text.startswith(each, start)), ""):
            at, closing = start + len(opening), _SECTIONS[opening]
            following = text.find(opening, at)  # if that comes first, this one was left open
            end = text.find(closing, at, following if following >= 0 else len(text))
            if end >= 0:
                yield text[at:end] if "CDATA" in opening else ""
                at = end + len(closing)
        elif tag := _TAG.match(text, start):
            yield tag if tag[2] else ""
            at = tag.end()
        else:
            yield "<"
            at = start + 1


def _attributes(text: str) -> dict[str, str]:
    return {
        name: _FORBIDDEN.sub("", _unescaped("".join(values)))
        for written, *values in _ATTRIBUTE.findall(text)
        if not written.startswith("xmlns")
        if (name := BASE if written == "xml:base" else _local(written))
    }


def _local(name: str) -> str:
    local = name.rpartition(":")[2]
    return local if _NAME.fullmatch(local) else ""


def _unescaped(text: str) -> str:
    """Replace HTML's entities too, but leave a bare `&`, as in `?a=1&copy=2`."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text
