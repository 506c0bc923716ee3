"""Starting Chromium: in its sandbox, and with no way out but through the pages that we open."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

from playwright.async_api import Error
from scrapy_playwright.provider import PlaywrightBrowserProvider

from .._proxies import NOWHERE


class Launcher(PlaywrightBrowserProvider):  # type: ignore[misc]
    def __init__(self, config: Any, proxy: dict[str, str], say: Callable[[str], None]) -> None:
        super().__init__(config)
        self._proxy, self._say = proxy, say

    async def launch_browser(self) -> Any:
        options = self.config.launch_options
        if self.config.cdp_url or self.config.connect_url:
            return await super().launch_browser()
        if any(word.startswith("--proxy") for word in options.get("args", ())):
            return await self._in_sandbox(options)
        # The browser's own requests, for updates and accounts, belong to no page's context.
        options["proxy"] = {"server": NOWHERE}
        browser = await self._in_sandbox(options)
        browser.new_context = partial(browser.new_context, proxy=self._proxy)
        return browser

    async def _in_sandbox(self, options: dict[str, Any]) -> Any:
        if "chromium_sandbox" not in options:
            why = "it runs as root"
            if not hasattr(os, "geteuid") or os.geteuid():
                try:
                    return await self.browser_type.launch(**options, chromium_sandbox=True)
                except Error as error:
                    if "sandbox" not in error.message.lower():
                        raise
                    why = "this system does not allow one"
            options["chromium_sandbox"] = False
            self._say(f"The browser ran the site's scripts without its sandbox, as {why}.")
        return await super().launch_browser()
