"""`scrapy gallery` and `scrapy clusters`, in a folder with no project."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from demo.site import demo_gallery, flat_gallery, grid, page
from scrapy_gallery.spider import GalleryLinkExtractor
from tests.support import ENVIRONMENT, read_records, response, scrapy, wait_until

FAST = ("-s", "AUTOTHROTTLE_ENABLED=False")
COMMAND = (sys.executable, "-m", "scrapy", "gallery", *FAST)


def test_piped_output_is_plain_lines(serve, tmp_path):
    site = serve(flat_gallery(3))
    run = scrapy("gallery", site.url, "-d", "here", "-O", "feed.jsonl", *FAST, cwd=tmp_path)
    records = read_records(tmp_path / "feed.jsonl")
    assert run.returncode == 0
    assert run.stdout.splitlines() == [f"stored\t{r['target_url']}\t{r['path']}" for r in records]
    assert all((tmp_path / "here" / record["path"]).exists() for record in records)
    assert run.stderr.startswith("3 stored, 0 failed")


def test_listing_two_urls_with_a_limit(serve, tmp_path):
    site = serve(flat_gallery(9, per_page=3))
    run = scrapy(
        "gallery", site.url, "--list", f"{site.url}/none", "--max-pages", 3, *FAST, cwd=tmp_path
    )
    assert run.stdout.split() == [f"{site.url}/pictures/{n}.png" for n in range(1, 7)]
    assert run.returncode == 3
    assert not list(tmp_path.iterdir())


def test_a_url_given_as_a_spider_argument_joins_the_others(serve, tmp_path):
    sites = serve(flat_gallery(3)), serve(flat_gallery(3))
    run = scrapy("gallery", sites[0].url, "-a", f"url={sites[1].url}", "-l", *FAST, cwd=tmp_path)
    wanted = {f"{site.url}/pictures/{n}.png" for site in sites for n in (1, 2, 3)}
    assert (run.returncode, set(run.stdout.split())) == (0, wanted)


def test_two_files_of_urls_are_refused(tmp_path):
    run = scrapy("gallery", "-i", "a.txt", "-a", "urls_file=b.txt", cwd=tmp_path)
    assert run.returncode == 2
    assert "give one file of URLs" in run.stderr


@pytest.mark.parametrize(
    ("missing", "arguments", "code"),
    [
        ("/pictures/1.png", [], 3),
        ("/", [], 4),
        ("", ["--nonsense"], 2),
        ("", ["ftp://x"], 2),
        ("", ["-d", "/dev/null/x"], 1),
    ],
)
def test_exit_codes(serve, tmp_path, missing, arguments, code):
    site = serve({path: reply for path, reply in flat_gallery(3).items() if path != missing})
    run = scrapy("gallery", site.url, *arguments, *FAST, cwd=tmp_path)
    assert run.returncode == code
    assert "Traceback" not in run.stderr


def test_ctrl_c_says_how_to_resume(serve, tmp_path):
    site = serve(flat_gallery(500))
    command = [*COMMAND, site.url, "-s", "DOWNLOAD_DELAY=0.05"]
    with subprocess.Popen(command, cwd=tmp_path, env=ENVIRONMENT, stderr=subprocess.PIPE) as run:
        wait_until(lambda: len(site.visits) > 10)
        run.send_signal(signal.SIGINT)
        assert b"again to resume" in run.stderr.read()
    assert run.returncode == 130
    assert "not fetched yet" in (tmp_path / "pictures/index.html").read_text()


def test_a_terminal_gets_progress_instead_of_the_log(serve, tmp_path):
    ours, theirs = pty.openpty()
    command = [*COMMAND, serve(demo_gallery(8, 6)).url]
    environment = ENVIRONMENT | {"TERM": "xterm"}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=theirs, stderr=theirs):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert b"15/15" in shown
    assert b"15 stored, 0 failed" in shown
    assert b"INFO" not in shown


def test_clusters_of_a_live_page_can_be_pinned(serve, tmp_path):
    site = serve(demo_gallery(8, 6))
    url = f"{site.url}/coast/"
    report = json.loads(scrapy("clusters", url, "--json", cwd=tmp_path).stdout)
    winner = report["clusters"][0]
    assert (winner["winner"], winner["pattern"], winner["size"]) == (
        True,
        "/coast/photo-{n}.html",
        8,
    )
    assert report["confidence"] > 0.9
    assert report["next_page"] == f"{url}?page=2"
    assert [visit.path for visit in site.visits] == ["/robots.txt", "/coast/"]
    saved = response(site.routes["/coast/"], url)
    assert [saved.urljoin(a.attrib["href"]) for a in saved.css(winner["css"])] == report["targets"]
    pinned = GalleryLinkExtractor(allow=winner["regex"]).extract_links(saved)
    assert [link.url for link in pinned] == report["targets"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_clusters_of_a_saved_page_keep_its_text_harmless(tmp_path, encoding):
    html = page(grid([f"/p/{n}" for n in range(5)], next_url="?page=2"), "[red]Été\x1b[2J")
    (tmp_path / "saved.html").write_text(html, encoding)
    shown = scrapy("clusters", "saved.html", "--base-url", "a.test/g", cwd=tmp_path).stdout
    assert shown.startswith("[red]Été [2J\n")
    assert re.search(r"1\. /p/\{n\} +5 links.*winner", shown)
    assert "Next page: https://a.test/g?page=2" in shown


def test_clusters_shows_the_whole_reading(tmp_path):
    own = "".join(f'<p><img src="/2026/{n}.jpg" width="900" height="600"></p>' for n in range(3))
    related = "<h2>Related posts</h2>" + grid([f"/posts/other-story-{n}" for n in range(4)])
    (tmp_path / "post.html").write_text(page(own + related))
    arguments = "clusters", "post.html", "--base-url", "a.test/posts/a-walk-by-the-sea"
    report = json.loads(scrapy(*arguments, "--json", cwd=tmp_path).stdout)
    assert [picture["url"] for picture in report["pictures"]] == [
        f"https://a.test/2026/{n}.jpg" for n in range(3)
    ]
    assert report["lists"] == []
    assert "https://a.test/posts/other-story-0" in [
        *report["looks"],
        *(url for left in report["leftovers"] for url in left["urls"]),
    ]
    assert "/2026/0.jpg" in scrapy(*arguments, cwd=tmp_path).stdout


def test_clusters_of_a_file_of_urls(tmp_path):
    urls = [f"https://a.test/photo/{n}" for n in range(5)]
    (tmp_path / "urls.txt").write_text("\n".join(["a.test/about", *urls]))
    assert (
        json.loads(scrapy("clusters", "urls.txt", "--json", cwd=tmp_path).stdout)["targets"] == urls
    )


def test_clusters_names_what_it_cannot_read(serve, tmp_path):
    for source, cause in (("lost.html", "No such file"), (serve().url, "HTTP 404")):
        run = scrapy("clusters", source, cwd=tmp_path)
        assert run.returncode == 1
        assert cause in run.stderr


def test_compare(tmp_path):
    pair = "/albums/harbour/photo_0001.html", "/albums/ZZZZZZZZZZZZ/photo_0001.html"
    shown = scrapy("clusters", "--compare", *pair, cwd=tmp_path).stdout
    assert "Levenshtein  12" in shown
    assert "Token-aware" in shown
    assert "'/photo_0001.html'" in shown
    assert "gap, cosine 0.00" in shown
