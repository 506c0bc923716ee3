"""What is kept of a page, to hold it against the site's others."""

import re
from dataclasses import dataclass, field
from zlib import crc32

from .._originals.sizes import identity
from .._page.page import Page
from .._page.series import counter
from .._page.urls import file_name, suffix_of
from .pictures.content_blocks import folder_of
from .reading import Reading

_MOST, _UNIQUE_DIGITS = 400, 14
_TEMPLATE_DEPTH, _TEMPLATE_LENGTH = 5, 60


def mark_of_link(url: str) -> int:
    return crc32(str(counter(url)).encode())


def mark_of_picture(url: str) -> int:
    """A name with a timestamp or a hash in it is one picture's, whichever script serves it."""
    name, whole = file_name(url), identity(url)
    last = whole.rstrip("?").rpartition("/")[2].removesuffix(f".{suffix_of(name)}")
    is_unique = name and sum(map(str.isdigit, last)) >= _UNIQUE_DIGITS
    return crc32(f"{last if is_unique else whole} {suffix_of(name)}".encode())


@dataclass
class Profile:
    """URLs are kept as marks, which are short and the same for `/` and `/index.html`."""

    url: str
    title: str = ""  # with its numbers left out, as is the heading
    heading: str = ""
    template: list[str] = field(default_factory=list)
    links: list[int] = field(default_factory=list)
    pictures: list[int] = field(default_factory=list)
    targets: list[int] = field(default_factory=list)
    folders: list[str] = field(default_factory=list)  # of the targets' pictures
    trail: list[int] = field(default_factory=list)
    frame: list[int] = field(default_factory=list)  # what it did not take, each in its place


def profile_of(page: Page, reading: Reading) -> Profile:
    outline = page.outline
    shown = filter(None, map(page.resolve, page.pictures.values()))
    files = [t.thumbnail or t.url for t in reading.targets if t.thumbnail or t.copies]
    nodes = [*page.anchor_nodes[:_MOST], *list(page.pictures)[:_MOST]]
    places = (page.locate(node)[0][:_TEMPLATE_DEPTH] for node in sorted(nodes))
    headings = [outline.text(node) for node in outline.named("h1")[-1:] or outline.headings[:1]]
    placed = [(anchor.node, anchor.url) for anchor in page.anchors]
    placed += [(node, page.resolve(source) or "") for node, source in page.pictures.items()]
    taken = {url for t in reading.pictures for url in (t.url, *(c.url for c in t.copies))}
    samples = [target for target in reading.links if target.may_repeat]
    taken |= {url for target in samples for url in (target.url, target.thumbnail)}
    return Profile(
        page.url,
        re.sub(r"\d+", "", page.document.title),
        re.sub(r"\d+", "", "".join(headings)),
        list(dict.fromkeys(token for place in places for token in place))[:_TEMPLATE_LENGTH],
        [mark_of_link(url) for url in list(page.anchors_to)[:_MOST]],
        [mark_of_picture(url) for url in list(dict.fromkeys(shown))[:_MOST]],
        [mark_of_link(target.url) for target in reading.targets[:_MOST] if not target.is_doubtful],
        sorted(set(map(folder_of, files[:_MOST])))[:20],
        list(map(mark_of_link, reading.trail)),
        []
        if reading.is_item
        else [page.mark(*pair) for pair in placed if pair[1] not in taken][:_MOST],
    )
