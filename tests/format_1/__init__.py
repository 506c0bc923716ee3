"""Stores as commit 0ee2773 left them, and the site that they are of.

`python -m tests.format_1 PYTHON` records them anew, given that commit's interpreter.
"""

from pathlib import Path

from tests.sites import files, library, page, pages, tiles
from tests.support import as_proxy

FOLDER = Path(__file__).parent
START = "http://gallery.test/"
SETTINGS = {
    "GALLERY_ALLOW_PRIVATE": True,
    "GALLERY_REDIS_PREFIX": "job",
    "CONCURRENT_REQUESTS": 1,
}
SMALL = (30, 20)


def routes():
    """That commit took the previews, as only a script names the originals."""
    shown = """<img src="/medium/{n}.jpg" width="600" height="400"
        onclick="window.open('/full/{n}.jpg')">"""
    return as_proxy(
        {"/": page(tiles("/photo/{n}"))}
        | pages("/photo/{n}", shown)
        | library()
        | files("/medium/{n}.jpg", SMALL)
    )
