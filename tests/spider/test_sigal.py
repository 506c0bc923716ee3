"""Galleries as a real generator writes them."""

import subprocess
import sys

import pytest
from PIL import Image

from demo.server import Reply

ALBUMS = {"harbour": 5, "trips/alps": 3, "trips/coast": 1}


def build(folder, theme, albums):
    originals = []
    for album, count in albums.items():
        (folder / "in" / album).mkdir(parents=True, exist_ok=True)
        for number in range(count):
            path = folder / "in" / album / f"photo {number}.jpg"
            Image.new("RGB", (400, 300), (15 * len(originals), 90, 0)).save(path)
            originals.append(path.read_bytes())
    (folder / "conf.py").write_text(f"theme = {theme!r}\nkeep_orig = True\nimg_size = (200, 150)")
    command = [sys.executable, "-m", "sigal", "build", "-n", "1", "-c", "conf.py", "in", "out"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    routes = {}
    for path in (folder / "out").rglob("*.*"):
        route = "/" + path.relative_to(folder / "out").as_posix().replace(" ", "%20")
        routes[route.removesuffix("index.html")] = Reply(
            path.read_bytes(), 200, {"Content-Type": None}
        )
    return routes, originals


@pytest.mark.parametrize("theme", ["colorbox", "galleria", "photoswipe"])
def test_every_original_and_nothing_else(serve, crawler, theme):
    # The colorbox theme does not show pictures that lie beside sub-albums.
    albums = ALBUMS if theme == "colorbox" else {**ALBUMS, "": 2, "trips": 1}
    routes, originals = build(crawler.folder, theme, albums)
    result = crawler.run(serve(routes).url)
    assert sorted(crawler.files().values()) == sorted(originals)
    assert result.statuses() == ["stored"] * len(originals)
