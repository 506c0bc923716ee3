"""XML as data. Entities are never expanded, and nothing that it refers to is fetched."""

import json
import re
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from lxml import etree
from w3lib.encoding import read_bom, resolve_encoding

from . import broken_xml

_START = re.compile(r"\s*<(?:\?xml|(?:rss|feed|rdf:RDF|urlset|sitemapindex)[\s>])")
_FIRST_TAG = re.compile(r"<(?:!doctype (html)|([a-z_][\w:.-]*))", re.I)
_COMMENT = re.compile("<!--.*?-->", re.S)
_OF_HTML = ("html", "head", "body", "div", "ul")
_DECLARATION = re.compile(r"<\?xml\s")
_ENCODING = re.compile(
    rb"""(?:<\?xml[^>]{0,100}encoding\s*=\s*["']|charset=["']?)([\w.:-]+)""", re.I
)
_HEAD, _LONGEST_TEXT, _DEEPEST = 8192, 100_000, 100


class Xml(NamedTuple):
    root: etree._Element
    is_cut_short: bool = False


def read(body: bytes, content_type: bytes = b"") -> Xml | None:
    """Return an XML document; None for anything else, and for XHTML."""
    head = _decoded(body[:_HEAD], content_type)
    if not (_START.match(head) or b"xml" in content_type):
        return None
    first = _FIRST_TAG.search(_COMMENT.sub("", head))
    if first and (first[1] or first[2]).lower() in _OF_HTML:
        return None
    text = _decoded(body, content_type)
    if declaration := _DECLARATION.search(text, 0, _HEAD):  # a server's warnings may come first
        text = text[declaration.start() :]
    if "<!ENTITY" not in text:
        parser = etree.XMLParser(
            encoding="utf-8",
            resolve_entities=False,
            no_network=True,
            load_dtd=False,
            huge_tree=True,
            remove_comments=True,
        )
        with suppress(etree.XMLSyntaxError):
            root = etree.fromstring(text.encode(errors="replace"), parser)
            if next(root.iter(etree.Entity), None) is None:  # as a DTD of HTML's entities allows
                return Xml(root)
    mended, is_cut_short = broken_xml.read(text)
    return None if mended is None else Xml(mended, is_cut_short)


def _decoded(body: bytes, content_type: bytes) -> str:
    """Return a document's text. Many declare an encoding that lacks some of their characters."""
    encoding, mark = read_bom(body)
    if not encoding:
        with suppress(UnicodeDecodeError):  # what is valid UTF-8 is hardly ever anything else
            return body.decode()
        declared = _ENCODING.search(body, 0, 200) or _ENCODING.search(content_type)
        encoding = resolve_encoding(declared[1].decode()) if declared else None
    try:
        return body[len(mark or b"") :].decode(encoding or "utf-8", "replace")
    except (LookupError, UnicodeError):  # a codec that is not for text
        return body.decode(errors="replace")


def name_of(element: etree._Element) -> str:
    """Return an element's name without its namespace; "" for an entity or an instruction."""
    return _local(element.tag) if isinstance(element.tag, str) else ""


def as_json(root: etree._Element) -> str:
    return json.dumps({name_of(root): _value(root)})


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return re.split("[}:]", name)[-1].replace("-", "_")


def _value(element: etree._Element, depth: int = 0) -> object:
    found: defaultdict[str, list[object]] = defaultdict(list)
    for key, value in element.items():
        found[_local(str(key))].append(_plain(str(value)))
    for child in filter(name_of, element) if depth < _DEEPEST else ():
        found[name_of(child)].append(_value(child, depth + 1))
    if not found:
        return _plain(element.text or "")
    if text := (element.text or "").strip():
        found["text"].append(text[:_LONGEST_TEXT])
    return {key: values if values[1:] else values[0] for key, values in found.items()}


def _plain(text: str) -> str | int:
    return int(text) if text.isdecimal() and len(text) < 7 else text.strip()[:_LONGEST_TEXT]
