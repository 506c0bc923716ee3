"""Each use of Scrapy's private parts, in a real engine. These fail first when Scrapy changes."""

import json

import pytest
from scrapy.settings import Settings
from scrapy.utils.conf import build_component_list

from demo.server import Reply, Server
from scrapy_gallery.spider import _scrapy_private
from tests.support import as_proxy, scrapy

SPIDER = """
import json
from scrapy import Request, Spider
from scrapy.utils.misc import load_object
from scrapy.utils.asyncio import sleep
from scrapy.utils.defer import deferred_from_coro, maybe_deferred_to_future
from scrapy_gallery.spider import _scrapy_private as private

class Flow:
    def __init__(self, is_on_disk):
        self.is_on_disk, self.count = is_on_disk, 0

    def on_socket(self, socket):
        self.port = socket.getpeername()[1]

    def rest_after(self, count):
        self.count += count
        return 0.01

class Probe(Spider):
    name = "probe"

    async def start(self):
        crawler, engine, self.seen = self.crawler, self.crawler.engine, {}
        seen = self.seen
        private.filter_cookies(crawler, lambda cookie, request: cookie.name != "mine")
        response = await engine.download_async(Request(self.url, cookies={"mine": "1"}))
        seen["cookie_jar"] = [cookie.name for cookie in private.cookie_jar(crawler)]
        for slot in engine.downloader.slots.values():
            slot.delay = 600
        delayed = deferred_from_coro(engine.download_async(Request(self.url)))
        await sleep(0.2)
        seen["is_idle"] = [private.is_idle(crawler)]
        private.drop_delays(crawler)
        seen["drop_delays"] = (await maybe_deferred_to_future(delayed)).status
        seen["is_idle"].append(private.is_idle(crawler))
        names = [type(middleware).__name__ for middleware in private.spider_middlewares(crawler)]
        seen["spider_middlewares"] = "DepthMiddleware" in names
        await private.process_item(crawler, {"a": 1}, response)
        seen["process_item"] = crawler.stats.get_value("item_scraped_count")
        seen["streaming"] = []
        for path in (crawler.settings["DOWNLOAD_HANDLERS_BASE"]["http"], private.HTTPX_HANDLER):
            for is_on_disk in (False, True):
                flow = Flow(is_on_disk)
                handler = private.streaming(load_object(path), lambda _: flow).from_crawler(crawler)
                text = (await handler.download_request(Request(self.url))).text
                seen["streaming"].append([text, flow.count, flow.port == int(self.url[17:])])
                await handler.close()
        seen["is_closing"] = [private.is_closing(crawler)]
        return
        yield

    def closed(self, reason):
        self.seen["is_closing"].append(private.is_closing(self.crawler))
        print(json.dumps(self.seen))
"""
EXPECTED = {
    "cookie_jar": ["visit"],
    "is_idle": [False, True],
    "drop_delays": 200,
    "spider_middlewares": True,
    "process_item": 1,
    "streaming": [["Hello", 5, True], ["", 5, True]] * 2,
    "is_closing": [False, True],
}


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("probe")
    (folder / "probe.py").write_text(SPIDER)
    with Server({"/": Reply("Hello", 200, {"Set-Cookie": "visit=1"})}) as site:
        run = scrapy("runspider", "probe.py", "-a", f"url={site.url}", cwd=folder)
    assert "Traceback" not in run.stderr, run.stderr
    return json.loads(run.stdout)


@pytest.mark.xdist_group("probe")
@pytest.mark.parametrize("name", EXPECTED)
def test_in_a_crawl(seen, name):
    assert seen[name] == EXPECTED[name]


def test_a_scrapy_that_lacks_a_part_is_named_before_any_request(serve, crawler):
    (crawler.folder / "changed.py").write_text(
        "from scrapy.downloadermiddlewares import cookies\n"
        "del cookies.CookiesMiddleware._process_cookies\nclass Changed: pass"
    )
    site, names = serve(), {"PYTHONPATH": str(crawler.folder)}
    result = crawler.command(site.url, env=names, EXTENSIONS='{"changed.Changed": 0}')
    assert (result.code, site.visits) == (1, [])
    assert "lacks scrapy.downloadermiddlewares.cookies.CookiesMiddleware._process" in result.log


def test_skip_extension():
    settings, path = Settings(), "scrapy.extensions.telnet.TelnetConsole"
    assert path in build_component_list(settings.getwithbase("EXTENSIONS"))
    _scrapy_private.skip_extension(settings, path)
    assert path not in settings.getwithbase("EXTENSIONS")


def test_fail_the_command(serve, crawler):
    assert crawler.run(serve().url, GALLERY_STORE="/dev/null/x").code == 1


@pytest.mark.parametrize(
    "command", [("fetch",), ("shell", "-c", "response.text")], ids=lambda words: words[0]
)
def test_the_add_on_leaves_hosts_under_dot_gallery_to_scrapy(serve, tmp_path, command):
    proxy = serve(as_proxy({"/": "Hello"}, "http://art.gallery"))
    run = scrapy(
        *command,
        "http://art.gallery/",
        cwd=tmp_path,
        http_proxy=proxy.url,
        SCRAPY_SETTINGS_MODULE="scrapy_gallery.spider.settings",
    )
    assert run.stdout == "Hello\n"
    assert not list(tmp_path.iterdir())
