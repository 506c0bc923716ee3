"""XML as data. Entities are never expanded, and nothing that it refers to is fetched."""

import json
import re
from collections import defaultdict

from lxml import etree

_START = re.compile(rb"(?:\xef\xbb\xbf)?\s{0,999}<(?:\?xml|rss[\s>]|feed[\s>]|rdf:RDF\s)")
_MARKUP = re.compile(rb"<(?:!doctype html|html[\s>]|body[\s>])", re.I)


def root_of(body: bytes, content_type: bytes = b"") -> etree._Element | None:
    """Return the root of an XML document; None for anything else, and for XHTML."""
    if not (_START.match(body) or b"xml" in content_type) or _MARKUP.search(body, 0, 2000):
        return None
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, recover=True, remove_comments=True
    )
    try:
        root: etree._Element | None = etree.fromstring(body.lstrip(), parser)
    except etree.XMLSyntaxError:
        return None
    return None if root is None or name_of(root) in ("html", "div", "ul") else root


def name_of(element: etree._Element) -> str:
    """Return an element's name without its namespace; "" for an entity or an instruction."""
    return _local(element.tag) if isinstance(element.tag, str) else ""


def as_json(root: etree._Element) -> str:
    return json.dumps({name_of(root): _value(root)})


def _local(name: str) -> str:
    return re.split("[}:]", name)[-1].replace("-", "_")


def _value(element: etree._Element) -> object:
    found: defaultdict[str, list[object]] = defaultdict(list)
    for key, value in element.items():
        found[_local(str(key))].append(_plain(str(value)))
    for child in filter(name_of, element):
        found[name_of(child)].append(_value(child))
    if not found:
        return _plain(element.text or "")
    if text := (element.text or "").strip():
        found["text"].append(text)
    return {key: values if values[1:] else values[0] for key, values in found.items()}


def _plain(text: str) -> str | int:
    return int(text) if text.isdecimal() and len(text) < 7 else text.strip()
