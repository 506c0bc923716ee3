"""The terminal says what a crawl waits for."""

import os
import pty
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from demo.server import Reply
from demo.site import flat_gallery, page
from tests.sites import library, tiles
from tests.support import ENVIRONMENT, in_turn, wait_until


def shown_until(text, url, folder):
    """Return what a crawl has shown on a terminal by the time that a text appears."""
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "scrapy", "gallery", url]
    environment, shown = ENVIRONMENT | {"TERM": "xterm", "COLUMNS": "200"}, b""
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=theirs, stderr=theirs
    ) as run:
        os.close(theirs)
        with suppress(OSError):
            while text.encode() not in shown and (chunk := os.read(ours, 4096)):
                shown += chunk
        run.kill()
    os.close(ours)
    return shown.decode(errors="replace")


def test_a_crawl_delay_is_named_with_the_time_that_it_implies(serve, tmp_path):
    site = serve(flat_gallery(3) | {"/robots.txt": "User-agent: *\nCrawl-delay: 10"})
    shown = shown_until("known so far", site.url, tmp_path)
    assert "Crawl-delay in the robots.txt of 127.0.0.1: 10 s for each request, 17 min" in shown
    assert "about 10 s for the 1 request known so far (see GALLERY_MAX_WAIT)" in shown
    assert not site.visits_to("/")


def test_a_crawl_that_retries_a_probe_does_not_look_finished(serve, tmp_path):
    def slow_error(handler):
        return time.sleep(1) or Reply("", 503)

    more = '<a href="/g/more-photos/">More photos</a>'
    site = serve({"/g/": page(tiles() + more), "/g/more-photos/": slow_error} | library())
    shown = shown_until("Waiting for retries at 127.0.0.1", f"{site.url}/g/", tmp_path)
    assert "looking for more" in shown
    assert "Waiting for retries" in shown
    assert "4/4" not in shown


@pytest.mark.parametrize(
    ("reply", "settings", "line"),
    [
        (Reply("", 429, {"Retry-After": "50"}), {}, "Retry-After of 127.0.0.1: 50 s"),
        (Reply("", 503), {"GALLERY_RETRY_BACKOFF": 40}, "40 s (see RETRY_TIMES)"),
        (page(tiles()), {"DOWNLOAD_DELAY": 30}, "50 min for 100 (see DOWNLOAD_DELAY)"),
    ],
    ids=["retry-after", "back-off", "delay"],
)
def test_a_long_wait_is_said_without_a_terminal_too(serve, crawler, reply, settings, line):
    site = serve({"/": in_turn(reply, page(tiles()))})
    process = crawler.start(site.url, program=("gallery",), **settings)
    log = process.name.with_suffix(".log")
    assert line in wait_until(lambda: log.read_text().endswith("\n") and log.read_text())
