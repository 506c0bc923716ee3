"""The gallery spider leaves a process's other spiders alone, and keeps a project's own handler."""

import json
import subprocess
import sys

import pytest

from demo.server import Reply
from demo.site import page
from tests.sites import library, photo, tiles
from tests.support import ENVIRONMENT, as_proxy

PROGRAM = """
import json, sys, warnings
from scrapy import Request, Spider
from scrapy.core.downloader.handlers import _base_streaming, http11
from scrapy.crawler import AsyncCrawlerProcess
from scrapy.downloadermiddlewares import cookies

def names():
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("scrapy.")]
    holders = modules + [
        value for module in modules for value in vars(module).values()
        if isinstance(value, type) and value.__module__.startswith("scrapy.")
    ]
    return {(repr(each), name): value for each in holders for name, value in vars(each).items()
            if callable(value)}

class Other(Spider):
    name = "other"

    async def start(self):
        yield Request(sys.argv[2])

    def parse(self, response):
        handler = self.crawler.engine.downloader.handlers._handlers["http"]
        seen.update(size=len(response.body), handler=type(handler) is http11.HTTP11DownloadHandler)

seen, before = {}, names()
process = AsyncCrawlerProcess({
    "SPIDER_MODULES": ["scrapy_gallery.spider._gallery_spider"], "GALLERY_LIMIT_RATE": "100k",
    "LOG_LEVEL": "ERROR", "TELNETCONSOLE_ENABLED": False, "REMOTE_CONTROL_ENABLED": False,
    "DOWNLOAD_WARNSIZE": 0,
})
gallery = process.create_crawler("gallery")
process.crawl(gallery, url=sys.argv[1])
process.crawl(Other)
process.start()
after = names()
seen["replaced"] = [str(key) for key, value in before.items() if after.get(key) is not value]
print(json.dumps(seen | {"stored": gallery.stats.get_value("gallery/stored")}))
"""


def test_two_spiders_in_one_process(serve, tmp_path):
    """At the gallery's rate, the other's file would take ten minutes, and be streamed away."""
    start = Reply(page(tiles()), 200, {"Set-Cookie": "visit=1"})
    site, other = serve({"/": start, **library()}), serve({"/": bytes(60 * 2**20)})
    run = subprocess.run(
        [sys.executable, "-c", PROGRAM, site.url, other.url],
        cwd=tmp_path,
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        timeout=180,
        check=True,
    )
    expected = {"size": 60 * 2**20, "handler": True, "replaced": [], "stored": 4}
    assert json.loads(run.stdout) == expected


OWN_HANDLER = """
from scrapy.core.downloader.handlers.http11 import HTTP11DownloadHandler

class Subclass(HTTP11DownloadHandler):
    async def download_request(self, request):
        request.headers["X-Own"] = "1"
        return await super().download_request(request)

class Foreign:
    lazy = True

    @classmethod
    def from_crawler(cls, crawler):
        handler, inner = cls(), Subclass(crawler)
        handler.download_request, handler.close = inner.download_request, inner.close
        return handler

class Addon:
    def update_settings(self, settings):
        settings["DOWNLOAD_HANDLERS"]["http"] = Subclass
"""


@pytest.mark.parametrize(
    "settings",
    [
        {"DOWNLOAD_HANDLERS": '{"http": "own.Subclass"}'},
        {"DOWNLOAD_HANDLERS": '{"http": "own.Foreign"}'},
        {"ADDONS": '{"own.Addon": 5}'},
    ],
    ids=["subclass", "foreign", "add-on"],
)
def test_a_projects_own_handler_makes_the_requests_and_ours_resumes(serve, crawler, settings):
    def broken_at_first(asked):
        headers = {"ETag": '"1"', "Content-Length": len(content)}
        if "Range" not in asked.headers:
            return Reply(content[:5000], 200, headers)
        whole = f"bytes 5000-{len(content) - 1}/{len(content)}"
        return Reply(content[5000:], 206, {"ETag": '"1"', "Content-Range": whole})

    (crawler.folder / "own.py").write_text(OWN_HANDLER)
    content = photo(1)
    site = serve({"/1.jpg": broken_at_first})
    assert crawler.command(f"{site.url}/1.jpg", env={"PYTHONPATH": "."}, **settings).code == 0
    assert list(crawler.files().values()) == [content]
    assert all(visit.headers["X-Own"] for visit in site.visits)


def test_no_cookie_is_kept_for_a_public_suffix_and_no_list_is_fetched(serve, crawler):
    def setting(cookie, html):
        return Reply(page(html), 200, {"Set-Cookie": cookie})

    second = setting("wide=1; Domain=co.uk; Path=/", tiles(numbers=range(5, 9)))
    first = setting("own=1; Path=/", tiles() + '<a rel="next" href="/?page=2">Next</a>')
    proxy = serve(as_proxy({"/": first, "/?page=2": second, **library()}, "http://boats.co.uk"))
    names = {"http_proxy": proxy.url, "https_proxy": proxy.url}
    assert crawler.command("http://boats.co.uk/", env=names).code == 0
    assert proxy.visits_to("http://boats.co.uk/full/8.jpg")[0].headers["Cookie"] == "own=1"
    assert "suffix" not in crawler.processes[0].name.with_suffix(".log").read_text()
