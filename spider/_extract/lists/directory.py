"""A server's listing of a folder: links that are labelled with their own file names."""

from urllib.parse import unquote, unquote_plus

from ..._originals.sizes import names_ornament
from ..._page import links, regions
from ..._page.layout import Anchor
from ..._page.page import Page
from ..._page.urls import split, suffix_of

_CUT_SHORT = ("..>", "...", "…")


def directory_entries(page: Page) -> list[Anchor] | None:
    """Return a listing's entries, less the parent and the sort links; None for any other page."""
    folder = unquote(split(page.url)[1]).rpartition("/")[0] + "/"
    entries: dict[str, Anchor] = {}
    others = set()
    for anchor in page.anchors:
        if _is_entry(page, anchor, folder):
            entries.setdefault(anchor.url, anchor)
        elif not (anchor.regions & regions.BOILERPLATE or _is_boilerplate(anchor.url, page.url)):
            others.add(anchor.url)
    strangers = [url for url in others if url.partition("?")[0] not in entries]  # not a row's tools
    if len(set(strangers).difference(entries)) > max(2, len(entries) / 4):
        return None
    has_files = any(suffix_of(split(url)[1].rpartition("/")[2]) for url in entries)
    if _is_titled_as(page.document.title, folder):
        most_pictures = len(entries)  # some servers show thumbnails
    elif has_files:
        most_pictures = len(entries) // 4
    else:
        return None
    shown = {url for source in page.pictures.values() if (url := page.resolve(source))}
    is_plain = sum(not names_ornament(url) for url in shown) <= most_pictures
    return list(entries.values()) if is_plain else None


def _is_titled_as(title: str, folder: str) -> bool:
    """Return True for "Index of /photos", but not for a site's own "Ann Lee / Photos"."""
    if folder == "/":
        return title.endswith("/")
    return f"{folder} " in f"{title} " or f"{folder.removesuffix('/')} " in f"{title} "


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
