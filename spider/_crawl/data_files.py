"""Fetching the data that a page's scripts would, without running them."""

from dataclasses import replace

from scrapy import Request
from scrapy.http import Response

from .._judgement.reading import Reading
from .._page.document import LOADED, picture_data
from .replies import Ask, Reply, Unread, read_aside, under_policy

_MOST_DATA_FILES = 12


async def with_data(page: Unread, reading: Reading, ask: Ask) -> Reading:
    async def load(url: str) -> Reply:
        entry = under_policy(page.fetch.entry, page.response, reading, url)
        return await ask(
            replace(page.fetch, entry=entry, url=url, page=page.response.url, is_data=True)
        )

    if reading.obstacle or reading.forward:
        return reading
    urls, in_script = list(reading.data_sources), None  # a script counts if no data file has a list
    for at, url in enumerate(urls):
        reply = await load(url) if at < _MOST_DATA_FILES else None
        if isinstance(reply, Response) and (found := await read_aside(reply, page.arrival)).is_data:
            has_list = any(not target.is_doubtful for target in found.targets)
            if has_list and not found.data_sources:
                return _in_place_of(reading, found)
            in_script = in_script or (found if has_list else None)
            urls[at + 1 : at + 1] = [more for more in found.data_sources if more not in urls]
    if in_script:
        return _in_place_of(reading, in_script)
    replies = [await load(url) for url in reading.preloads]
    loaded = [
        text
        for reply in replies
        if isinstance(reply, Response)
        and (text := picture_data(reply.body, reply.headers.get("Content-Type") or b""))
    ]
    if not loaded:
        return reading
    request = Request(page.response.url, meta={**page.response.meta, LOADED: loaded})
    return await read_aside(page.response.replace(request=request), page.arrival, page.options)


def _in_place_of(reading: Reading, found: Reading) -> Reading:
    found.title = reading.title or found.title
    found.referrer_policy = reading.referrer_policy
    if reading.needs_scripts:
        found.pictures[:0] = [picture for picture in reading.pictures if not picture.is_doubtful]
    return found
