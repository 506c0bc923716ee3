"""Stores as earlier releases left them, and the site that they are of.

`python -m tests.old_stores KIND PYTHON` records them anew, given the interpreter of commit
0ee2773 for the kind `1`, of commit 3607760 for `2`, or of commit f90c6e6 for `archives`.
"""

from pathlib import Path

from tests.sites import FULL, each, files, library, page, pages, tiles
from tests.support import as_proxy

FOLDER = Path(__file__).parent
START = "http://gallery.test/"
SETTINGS = {
    "GALLERY_ALLOW_PRIVATE": True,
    "GALLERY_REDIS_PREFIX": "job",
    "CONCURRENT_REQUESTS": 1,
}
SMALL, LARGER, PAGE = (30, 20), (60, 40), (40, 60)
CHAPTERS = {3: [31, 32, 33], 2: [21, 22, 23], 1: [11, 12, 13]}


def routes(original=FULL):
    """The first release took the previews, as only a script names the originals."""
    shown = """<img src="/medium/{n}.jpg" width="600" height="400"
        onclick="window.open('/full/{n}.jpg')">"""
    return as_proxy(
        {"/": page(tiles("/photo/{n}"))}
        | pages("/photo/{n}", shown)
        | library()
        | files("/medium/{n}.jpg", SMALL)
        | files("/full/{n}.jpg", original)
    )


def series(chapters):
    """`chapters` has the seeds of each one's pages, in the order of the list."""
    row = '<li class="chapter"><a href="/chapter-{n}/">Chapter {n}</a></li>'
    site = {"/": page(f'<h2>Chapters</h2><ul class="chapters">{each(row, chapters)}</ul>', "Tides")}
    for number, seeds in chapters.items():
        shown = each('<img src="/full/{n}.jpg" width="600" height="900">', seeds)
        site[f"/chapter-{number}/"] = page(f"<div>{shown}</div>", f"Chapter {number}")
        site |= files("/full/{n}.jpg", PAGE, seeds)
    return as_proxy(site)
