"""A parsed response: markup, or the data or script that a page loads."""

import codecs
import re
import zlib
from functools import cached_property
from itertools import islice

from ada_url import join_url
from lxml import etree
from scrapy.http import Response, TextResponse, XmlResponse
from scrapy.utils.gz import gzip_magic_number

from . import xml_data
from .literals import Literal, parse
from .outline import Outline
from .urls import PICTURE_SUFFIXES, WEB, Resolver, absolute

MOST_BYTES = 32 * 2**20
MOST_LINKS = 200_000
MOST_VALUES, MOST_FILES = 1_000_000, 100_000  # in its scripts or data
MOST_NESTING = 2048  # libxml2's own
LOADED, RENDERED = "gallery_loaded", "rendered"  # in a request's meta, and a response's flags
_MOST_LOADED = 4 * 2**20
_LONGEST_FORWARD = 10  # seconds
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_PARSER_MENDS_UTF8 = etree.LIBXML_VERSION >= (2, 14)
_MARKUP = re.compile(
    rb"\s{0,999}(?:\xef\xbb\xbf)?\s{0,999}<(?:!doctype html|html|head|body|!--)", re.I
)
_JSON = re.compile(rb'(?:\xef\xbb\xbf)?\s{0,999}(?:\{\s{0,999}"|\[\s{0,999}[\[{"])')
_FILE = re.compile(rf"\.(?:{'|'.join(PICTURE_SUFFIXES)})", re.I)
_OF_PICTURES = re.compile(_FILE.pattern.encode() + b"|thumb|image|photo", re.I)
_REFRESH = re.compile(r"""(\d{0,9})[\d.]*\s*[;,]\s*(?:url\s*=\s*)?['"]?([^'"]+)""", re.I)


class PageRefused(ValueError):
    """The page is past one of the stated limits."""


class Document:
    def __init__(
        self,
        url: str,
        html: str | bytes = "",
        encoding: str = "utf-8",
        schemes: tuple[str, ...] = WEB,
        *,
        data: str = "",
        loaded_by: str = "",
        xml: xml_data.Xml | None = None,
    ) -> None:
        self.xml = xml
        self.loaded: list[str] = []  # the data that the page has fetched, as JSON
        self.is_rendered = False
        self.url, self.data, self.loaded_by = absolute(url) or url, data, loaded_by
        self.outline = outline = Outline(_parse(html))
        if len(outline.anchors) > MOST_LINKS:
            raise PageRefused(
                f"the page has {len(outline.anchors):,} links; the limit is {MOST_LINKS:,}"
            )
        if len(html) + len(data) > MOST_FILES * len(".jpg"):
            _check_data([text for _, text in self.scripts])
        self.resolve = Resolver(
            _base_of(outline, self.url) if not loaded_by or self.is_json else loaded_by,
            encoding,
            schemes,
        )

    @property
    def is_json(self) -> bool:
        return _JSON.match(self.data[:2000].encode()) is not None

    def elements(self, *tags: str) -> list[tuple[int, dict[str, str]]]:
        nodes = [node for tag in tags for node in self.outline.named(tag)]
        return [(node, self.outline.attributes(node)) for node in nodes]

    @cached_property
    def title(self) -> str:
        nodes = self.outline.named("title") + self.outline.named("h1")
        return next(filter(None, map(self.outline.text, nodes)), "")

    @cached_property
    def scripts(self) -> list[tuple[str, str]]:
        """The type and the text of each."""
        if self.data:
            return [("", self.data)]
        return [
            (attributes.get("type", ""), text)
            for node, attributes in self.elements("script")
            if (text := self.outline.element(node).text)
        ]

    @cached_property
    def literals(self) -> list[Literal]:
        return [parse(text) for kind, text in self.scripts if "template" not in kind]

    @cached_property
    def meta(self) -> dict[str, str]:
        """The first content of each name, property or header."""
        found: dict[str, str] = {}
        for _, tag in self.elements("meta"):
            name = tag.get("property") or tag.get("name") or tag.get("http-equiv", "")
            found.setdefault(name.lower(), tag.get("content", "").strip())
        return found

    def related(self, relation: str) -> list[str]:
        """Return the URLs of the `<link>` elements with this `rel`."""
        return [
            url
            for _, link in self.elements("link")
            if relation in link.get("rel", "").lower().split()
            and (url := self.resolve(link.get("href", "")))
        ]

    @property
    def refresh(self) -> str | None:
        """One that waits long is a session's timer."""
        found = _REFRESH.match(self.meta.get("refresh", ""))
        return self.resolve(found[2]) if found and int(found[1] or 0) <= _LONGEST_FORWARD else None


def _check_data(scripts: list[str]) -> None:
    if sum(script.count(mark) for script in scripts for mark in ",[{") > MOST_VALUES:
        raise PageRefused(f"the page's data has more values than the limit of {MOST_VALUES:,}")
    files = (file for script in scripts for file in _FILE.finditer(script))
    if next(islice(files, MOST_FILES, None), None):
        raise PageRefused(f"the page's data names more files than the limit of {MOST_FILES:,}")


def _base_of(outline: Outline, url: str) -> str:
    for node in outline.named("base"):
        if (href := outline.attributes(node).get("href")) is not None:
            try:
                base: str = join_url(url, href)
            except ValueError:
                break
            return url if base.startswith(("data:", "javascript:")) else base
    return url


def _parse(html: str | bytes) -> etree._Element:
    parser = etree.HTMLParser(
        encoding="utf-8", huge_tree=True, collect_ids=False, remove_comments=True
    )
    markup = html.encode("utf-8", "replace") if isinstance(html, str) else html
    markup = markup.replace(b"\0", "\ufffd".encode())
    root: etree._Element | None = etree.fromstring(markup, parser) if markup else None
    error = parser.error_log.last_error
    if error is not None and error.message.startswith("Excessive depth"):
        raise PageRefused(f"the page nests elements deeper than the limit of {MOST_NESTING:,}")
    return etree.Element("html") if root is None else root


def is_readable(response: Response) -> bool:
    """Return whether the response is text, whatever type its server claims."""
    body = response.body
    is_text = isinstance(response, TextResponse) or _MARKUP.match(body) or _JSON.match(body)
    return bool(is_text) or _is_packed_xml(response)


def _is_packed_xml(response: Response) -> bool:
    return gzip_magic_number(response) and response.url.partition("?")[0].endswith(".xml.gz")


def _unpacked(response: Response) -> Response:
    """Return the XML in a compressed file, as sitemaps often are. It is cut just past the limit."""
    try:
        body = zlib.decompressobj(wbits=31).decompress(response.body, MOST_BYTES + 1)
    except zlib.error as error:
        raise PageRefused(f"the file cannot be unpacked: {error}") from None
    return response.replace(body=body, cls=XmlResponse)


def _as_text_or_utf8(response: TextResponse) -> str | bytes:
    """Return a response's body for the parser.

    Most bodies can go to the parser as they are, which saves decoding and encoding them.
    """
    body = response.body
    is_utf8 = response.encoding == "utf-8" and not body.startswith(_BYTE_ORDER_MARKS)
    return body if is_utf8 and _PARSER_MENDS_UTF8 else response.text


def document_of(response: Response) -> Document:
    """Parse a response. One that is not text is an empty document."""
    if not is_readable(response):
        return Document(response.url)
    response = _unpacked(response) if _is_packed_xml(response) else response
    if len(response.body) > MOST_BYTES:
        raise PageRefused(f"the page is larger than the limit of {MOST_BYTES >> 20} MiB")
    text = response if isinstance(response, TextResponse) else response.replace(cls=TextResponse)
    meta = response.request.meta if response.request else {}
    schemes = (*WEB, *meta.get("gallery_schemes", ()))
    kind, loaded_by = text.headers.get("Content-Type") or b"", meta.get("gallery_loaded_by", "")
    if _JSON.match(text.body) or b"javascript" in kind:
        return Document(response.url, schemes=schemes, data=text.text, loaded_by=loaded_by)
    if xml := xml_data.read(text.body, kind):
        data = xml_data.as_json(xml.root)
        return Document(response.url, schemes=schemes, data=data, loaded_by=loaded_by, xml=xml)
    document = Document(response.url, _as_text_or_utf8(text), text.encoding, schemes)
    document.loaded, document.is_rendered = meta.get(LOADED, []), RENDERED in response.flags
    return document


def picture_data(body: bytes, content_type: bytes) -> str:
    """Return what a page has loaded, as JSON; "" if it is no data, or too much, or names no
    picture.
    """
    if len(body) > _MOST_LOADED or not _OF_PICTURES.search(body):
        return ""
    if _JSON.match(body):
        return body.decode("utf-8-sig", "replace")
    xml = xml_data.read(body, content_type)
    return xml_data.as_json(xml.root) if xml else ""
