"""A server's listing of a folder: links that are labelled with their own file names."""

from urllib.parse import unquote, unquote_plus

from ..._page import links, regions
from ..._page.layout import Anchor
from ..._page.page import Page
from ..._page.urls import split

_CUT_SHORT = ("..>", "...", "…")


def directory_entries(page: Page) -> list[Anchor] | None:
    """None if the page is no listing. The parent and the sort links are not entries."""
    folder = unquote(split(page.url)[1]).rpartition("/")[0] + "/"
    entries: dict[str, Anchor] = {}
    others = set()
    for anchor in page.anchors:
        if _is_entry(page, anchor, folder):
            entries.setdefault(anchor.url, anchor)
        elif not (anchor.regions & regions.BOILERPLATE or _is_boilerplate(anchor.url, page.url)):
            others.add(anchor.url)
    names_itself = folder in page.document.title + "/" and "/" in page.document.title
    has_files = any("." in page.outline.text(anchor.node) for anchor in entries.values())
    thumbnails = {page.first_picture(anchor.node) for anchor in page.anchors}
    is_bare = len(others.difference(entries)) <= max(2, len(entries) / 4)
    if is_bare and (names_itself or (has_files and len(thumbnails) <= 1)):
        return list(entries.values())
    return None


def _is_entry(page: Page, anchor: Anchor, folder: str) -> bool:
    label = page.outline.text(anchor.node).rstrip("/@")
    path, query = split(anchor.url)[1:]
    inside = unquote(path).removesuffix("/")
    if label and query and links.lies_below(anchor.url, page.url):
        inside = folder + unquote_plus(query).removesuffix("/").rpartition("/")[2]
    name = " ".join(inside.removeprefix(folder).split())
    if not (label and name and inside.startswith(folder)) or "/" in name:
        return False
    if links.is_offsite(anchor.url, page.url):
        return False
    cut = next((label.removesuffix(end) for end in _CUT_SHORT if label.endswith(end)), None)
    return name.startswith(cut) if cut else label == name or label.startswith(f"{name} ")


def _is_boilerplate(url: str, page_url: str) -> bool:
    is_sorted = split(url)[1] == split(page_url)[1]
    return is_sorted or links.lies_above(url, page_url) or links.is_offsite(url, page_url)
