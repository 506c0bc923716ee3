"""Stores as earlier releases left them, and the site that they are of.

`python -m tests.old_stores FORMAT PYTHON` records them anew, given the interpreter of commit
0ee2773 for format 1, or of commit 3607760 for format 2.
"""

from pathlib import Path

from tests.sites import FULL, files, library, page, pages, tiles
from tests.support import as_proxy

FOLDER = Path(__file__).parent
START = "http://gallery.test/"
SETTINGS = {
    "GALLERY_ALLOW_PRIVATE": True,
    "GALLERY_REDIS_PREFIX": "job",
    "CONCURRENT_REQUESTS": 1,
}
SMALL, LARGER = (30, 20), (60, 40)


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
