"""A huge page can be interrupted, and its parts give what the whole would."""

import asyncio
import signal
import threading

import pytest

from demo.site import page
from scrapy_gallery.spider._embed import stoppable
from scrapy_gallery.spider._page.places import MOST_COMPARED, cluster_places
from tests.sites import photo, tiles
from tests.support import wait_until


@pytest.fixture
def in_thread(monkeypatch):
    """It runs with asyncio's own threads, as no reactor does here."""
    monkeypatch.setattr(stoppable, "run_in_thread", asyncio.to_thread)
    return lambda *arguments: asyncio.run(stoppable.in_thread(*arguments))


def test_work_in_a_thread_gives_its_result_or_its_error(in_thread):
    assert in_thread(lambda: 7, lambda: False) == 7
    with pytest.raises(ZeroDivisionError):
        in_thread(lambda: 1 / 0, lambda: False)


def test_endless_work_is_ended(in_thread):
    begun, ended = threading.Event(), threading.Event()

    def work():
        try:
            while True:
                begun.set()
        finally:
            ended.set()

    with pytest.raises(stoppable.Stopped):
        in_thread(work, begun.is_set)
    assert ended.wait(60)


def test_an_interrupt_gives_the_reading_up(serve, crawler):
    site = serve({"/g/": page(tiles(numbers=range(150_000)))})
    process = crawler.start(f"{site.url}/g/", "-L", "INFO", program=("gallery",))
    wait_until(lambda: site.visits_to("/g/"))
    threading.Event().wait(1)
    process.send_signal(signal.SIGTERM)
    result = crawler.finish(process)
    assert (result.code, "gallery/pages" in result.log) == (130, False)


def test_a_list_that_is_numbered_in_parts_keeps_its_order(serve, crawler):
    numbers = range(1, 2301)
    routes = {f"/full/{n}.jpg": photo(n, (400, 300)) for n in numbers}
    links = "".join(f'<li><a href="{path}">Boat</a></li>' for path in routes)
    site = serve({"/g/": page(f"<ul>{links}</ul>"), **routes})
    result = crawler.command(f"{site.url}/g/", "--print-urls")
    assert [each["target_url"] for each in result.records] == [site.url + path for path in routes]
    assert [each["position"] for each in result.records] == list(numbers)


def test_places_past_the_limit_join_by_their_tags():
    places = [("ul", f"li.c{n}", "a") for n in range(MOST_COMPARED + 10)] + [("p", "a")]
    assert [len(each) for each in cluster_places(places, 0.4)] == [MOST_COMPARED + 10, 1]
