"""`scrapy gallery` as a user runs it, with no settings, on servers that take their time."""

import io
import random
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from statistics import mean

from PIL import Image

from benchmarks.measuring import agree, duration, race, ratio_row, row, run_process
from demo.server import Reply, Server
from demo.site import flat_gallery, grid, page, png


class Load:
    """Delays each reply, by what `latency` makes of the number of open requests."""

    def __init__(self, latency):
        self.latency, self.open, self.seen, self.lock = latency, 0, [], threading.Lock()

    def delaying(self, reply):
        def route(handler):
            with self.lock:
                self.open += 1
                self.seen.append(now_open := self.open)
            seconds, is_refused = self.latency(now_open, len(self.seen))
            time.sleep(seconds)
            with self.lock:
                self.open -= 1
            return Reply("Busy", 503) if is_refused else reply

        return route


def item_pages(load, count=300, per_page=50):
    routes = {"/robots.txt": Reply("", headers={"Content-Type": "text/plain"})}
    for start in range(0, count, per_page):
        numbers, at = range(start, min(start + per_page, count)), start // per_page + 1
        following = f"/page/{at + 1}" if start + per_page < count else None
        cells = "".join(
            f'<li><a href="/photo/{n}"><img src="/thumbs/{n}.png"></a></li>' for n in numbers
        )
        pager = grid([], next_url=following)
        routes[f"/page/{at}" if start else "/"] = page(f"<ul>{cells}</ul>{pager}")
        for n in numbers:
            routes[f"/photo/{n}"] = page(f'<img src="/full/{n}.png" width="900" height="600">')
            routes[f"/full/{n}.png"] = png(n, 30, 20) + bytes(20_000)
            routes[f"/thumbs/{n}.png"] = png(n, 3, 2)
    return Server({path: load.delaying(reply) for path, reply in routes.items()})


def gallery(site, store, *flags):
    command = [sys.executable, "-m", "scrapy", "gallery", site.url, "-d", store, "-L", "ERROR"]
    return run_process([*command, *flags])


def saved(store, suffix="png"):
    return len([path for path in Path(store).rglob(f"*.{suffix}") if ".gallery" not in path.parts])


def beside_wget(pages, rounds=3):
    load = Load(lambda now_open, served: (0.05, False))
    work = "300 pictures behind item pages, 50 ms a request"
    with item_pages(load) as site:

        def afresh(*flags):
            with tempfile.TemporaryDirectory() as store:
                site.visits.clear()
                seconds, _ = gallery(site, store, *flags)
                agree(saved(store), 300, "the number of pictures")
            return seconds, len(site.visits)

        usual, quick = (max(afresh(*flags) for _ in range(rounds)) for flags in ([], ["--quick"]))
        row(
            f"{work}, {usual[1]} requests",
            f"at most {max(load.seen)} open at once",
            "4",
            max(load.seen) <= 4,
        )
        with tempfile.TemporaryDirectory() as store:
            gallery(site, store)
            site.visits.clear()
            again = gallery(site, store)[0]
            row(f"A rerun of it, {len(site.visits)} requests", duration(again))
            if shutil.which("wget"):
                # It is spared the thumbnails and the chrome, as by a user who knows the site.
                command = ["wget", "-q", "-r", "-l", "inf", "-I", "/page,/photo,/full", "-P", store]
                [theirs], _ = race(
                    lambda: subprocess.run([*command, site.url], check=True), rounds=1
                )
                agree(saved(store), 600, "wget's pictures")
                ratio_row(f"That crawl, the slowest of {rounds}", usual[0], theirs, "`wget -r`", 3)
                ratio_row(f"With `--quick`, {quick[1]} requests", quick[0], theirs, "`wget -r`", 5)
    with (
        item_pages(Load(lambda *_: (0, False)), 120) as site,
        tempfile.TemporaryDirectory() as store,
    ):
        gallery(site, store, "--quick")
        agree(saved(store), 120, "the number of pictures")
    each = len(site.visits) / 120
    row("`--quick` on a list of 120", f"{each:.2f} requests a picture", "1.35", each <= 1.35)


def under_load(pages):
    """From its 100th request on, the server copes with one at a time."""

    def slows(now_open, served):
        return 0.03 * (now_open**2 if served > 100 else 1), False

    def refuses(now_open, served):
        return 0.03, served > 100 and now_open > 1

    for name, latency, flags in (
        ("slows down under load", slows, []),
        ("slows down, with the throttle off", slows, ["-s", "AUTOTHROTTLE_ENABLED=False"]),
        ("answers 503 under load", refuses, []),
    ):
        load = Load(latency)
        with item_pages(load, 150) as site, tempfile.TemporaryDirectory() as store:
            seconds, _ = gallery(site, store, *flags)
            agree(saved(store), 150, "the number of pictures")
        late = load.seen[100:]
        result = f"{len(late)} more requests, {mean(late):.1f} open on average; {duration(seconds)}"
        row(f"A server that {name}", result)


def large_film(pages, size=2 * 10**9):
    head = b"\0\0\0\x18ftypmp42\0\0\0\0mp42isom"

    def film(handler):
        first, _, last = handler.headers.get("Range", "bytes=0-")[6:].partition("-")
        first, last = int(first), min(int(last or size), size - 1)
        handler.send_response(206 if "Range" in handler.headers else 200)
        if "Range" in handler.headers:
            handler.send_header("Content-Range", f"bytes {first}-{last}/{size}")
        handler.send_header("Content-Length", last + 1 - first)
        handler.send_header("Accept-Ranges", "bytes")
        handler.send_header("ETag", '"1"')
        handler.end_headers()
        for start in range(first, last + 1, 2**20):
            amount = min(2**20, last + 1 - start)
            handler.wfile.write(head[start:].ljust(amount, b"\0"))

    routes = {"/": page(grid(["/1.png", "/2.png", "/3.mp4"])), "/3.mp4": film}
    routes |= {path: png(path) for path in ("/1.png", "/2.png")}
    with Server(routes) as site, tempfile.TemporaryDirectory() as store:
        seconds, megabytes = gallery(site, store, "--videos")
        agree([path.stat().st_size for path in Path(store).rglob("*.mp4")], [size], "the film")
    row("A film of 2 GB", f"{duration(seconds)}; {megabytes:.0f} MB", "300 MB", megabytes < 300)


def contact_sheet(pages, count=120):
    chromium = shutil.which("chromium")
    if not chromium:
        row("The contact sheet", "not measured: chromium is not installed")
        return
    from playwright.sync_api import sync_playwright

    grain = Image.frombytes("RGB", (3000, 2000), random.Random(1).randbytes(18_000_000))
    grain.resize((6000, 4000)).save(photo := io.BytesIO(), "JPEG", quality=80)
    routes = flat_gallery(count, picture=lambda path: lambda _: photo.getvalue() + path.encode())
    with Server(routes) as site, tempfile.TemporaryDirectory() as store, sync_playwright() as play:
        gallery(site, store)
        sheet = Path(store, "index.html")
        plain = sheet.with_name("originals.html")

        def first_screen(path):
            with play.chromium.launch(executable_path=chromium) as browser:
                tab = browser.new_page(viewport={"width": 1280, "height": 900}, bypass_csp=True)
                began = time.perf_counter()
                tab.goto(path.as_uri(), timeout=0)
                tab.wait_for_function(_ALL_SHOWN, timeout=0)
                tab.screenshot(timeout=0)
                seconds = time.perf_counter() - began
                if path == sheet:
                    plain.write_text(tab.evaluate(_WITH_ORIGINALS))
                return seconds

        ours, theirs = min(first_screen(sheet) for _ in range(3)), first_screen(plain)
    work = f"A contact sheet's first screen, {count} files of {photo.tell() / 1e6:.0f} MB"
    ratio_row(work, ours, theirs, "without thumbnails", 10)


_ALL_SHOWN = """[...document.querySelectorAll("a img")]
    .every(image => image.getBoundingClientRect().top > innerHeight || image.naturalWidth)"""
_WITH_ORIGINALS = """() => {
    const copy = new DOMParser().parseFromString(document.documentElement.outerHTML, "text/html");
    for (const image of copy.querySelectorAll("a img"))
        image.setAttribute("src", image.closest("a").getAttribute("href"));
    return "<!doctype html>" + copy.documentElement.outerHTML;
}"""
