"""The JSON and XML that a rendered page loads."""

from contextlib import suppress
from typing import Any

from playwright.async_api import Error

from .._page.document import picture_data

_MOST_CHARACTERS = 8 * 2**20


class PageData:
    def __init__(self) -> None:
        self._finished: list[Any] = []
        self.texts: list[str] = []

    def watch(self, page: Any) -> None:
        def finished(request: Any) -> None:
            if request.resource_type in ("xhr", "fetch") and request.frame is page.main_frame:
                self._finished.append(request)

        page.on("requestfinished", finished)

    async def collect(self, _: Any) -> None:
        """Read the data that the page has loaded, before it closes.

        What an earlier document of it has loaded is gone by now.
        """
        for request in list(self._finished):
            with suppress(Error):
                response = await request.response()
                if response and response.ok and sum(map(len, self.texts)) < _MOST_CHARACTERS:
                    kind = response.headers.get("content-type", "").encode()
                    text = picture_data(await response.body(), kind)
                    self.texts += [text] if text and text not in self.texts else []
