"""From the spider's arguments and settings to its start URLs and its frontier."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from scrapy import Spider
from scrapy.crawler import Crawler
from scrapy.settings import BaseSettings

from .._network.browser_cookies import browser_cookies
from .._network.browser_settings import use_browser
from .._network.certificates import ensure_authorities
from .._network.cookies import read_cookies
from .._network.credentials import without_login
from .._page.urls import WEB, origin_of
from .._proxies import check_proxies
from .._report.correcting import correct
from .._storage import notes
from .._storage.archives import want_lost_pages
from .._storage.entry import StoreError
from .._storage.ledger import Ledger, SqliteLedger
from .._storage.store import FolderStore, Store, clear_partial, partial_folder, refuse_foreign_index
from .._url_lists import read_urls, typed_url
from . import reasons
from .defaults import extra_schemes, has_cookies
from .frontier import Frontier
from .run import LocalRun, Run
from .starts import roots_of
from .summary import Summary

_LONGEST_TURN = 60  # seconds, after which a worker is taken to have died in its turn
USAGE = (
    "the gallery spider needs a URL: scrapy crawl gallery -a url=URL, or -a urls_file=FILE with "
    "one URL a line"
)


def start_urls(
    settings: BaseSettings, url: str | Iterable[str] | None, urls_file: str | Path | None
) -> list[str]:
    schemes = (*WEB, *extra_schemes(settings))
    typed = [url] if isinstance(url, str) else url or ()
    urls = [typed_url(text, schemes) for text in typed if text]
    urls += read_urls(Path(urls_file), schemes) if urls_file else []
    if not urls:
        raise ValueError(USAGE)
    has_routes = settings.getbool("GALLERY_BROWSER")  # only a script reads a fragment
    return urls if has_routes else [url.partition("#")[0] for url in urls]


def switch(name: str, value: str | bool) -> bool:
    word = str(value).lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ValueError(f"{name} must be true or false, not {value!r}")
    return word in ("true", "yes", "on", "1")


def prepare_network(spider: Spider, urls: list[str], say: Callable[[str], None]) -> None:
    """Give a spider what the middlewares read. A login in a URL is kept out of every record."""
    check_proxies(spider.settings)
    ensure_authorities()
    typed = [without_login(url) for url in urls]
    spider.start_urls = list(dict.fromkeys(url for url, _ in typed))
    vars(spider)["_logins"] = {origin_of(url): login for url, login in typed if login}
    cookies = vars(spider)["_cookies"] = []
    if browser := spider.settings["GALLERY_COOKIES_FROM_BROWSER"]:
        cookies += browser_cookies(str(browser), spider.start_urls, say)
    if cookies_file := spider.settings["GALLERY_COOKIES"]:
        cookies += read_cookies(cookies_file)
    if spider.settings.getbool("GALLERY_BROWSER"):
        use_browser(spider.settings, spider.start_urls, say)


def open_frontier(
    crawler: Crawler, urls: list[str], download: bool, resolve: bool, summary: Summary
) -> Frontier:
    settings = crawler.settings
    if resolve or not download:
        in_memory = SqliteLedger(None)
        corrected = correct(settings, None, in_memory, urls)
        return Frontier(settings, None, in_memory, LocalRun(), summary, corrected, resolve)
    store = _store_for(settings)
    refuse_foreign_index(store)
    store.prepare()
    try:
        partial_folder(store).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreError(f"cannot make a folder for the ledger: {error}") from error
    ledger: Ledger
    run: Run
    if settings["GALLERY_REDIS_URL"]:
        from .._redis.job import join_job

        ledger, run = join_job(settings, store.location, urls)
    else:
        ledger, run = SqliteLedger(store.state_folder / "ledger.sqlite"), LocalRun()
    try:
        with _in_turn(run):
            roots = roots_of(ledger, urls)
            corrected = correct(settings, store, ledger, roots)
            if settings.getbool("GALLERY_CBZ") and settings.getbool("GALLERY_UPDATE"):
                want_lost_pages(store, ledger, roots)
    except (ValueError, StoreError):
        run.close()
        ledger.close()
        raise
    for remark in corrected.remarks:
        summary.remark(remark)
    clear_partial(store, alone=not run.is_shared)
    if ledger.note(notes.MIGRATED) == "1":
        ledger.set_note(notes.MIGRATED, "1, and said so")
        if not settings.getbool("GALLERY_REVISIT"):
            summary.remark(reasons.FROM_FORMAT_1)
    _revisit_after_refusal(settings, ledger, roots)
    return Frontier(settings, store, ledger, run, summary, corrected)


def _revisit_after_refusal(settings: BaseSettings, ledger: Ledger, roots: list[str]) -> None:
    """Make a run with cookies look again at what an earlier one has stored as a guest."""
    if has_cookies(settings) and any(ledger.note(notes.login_refused(root)) for root in roots):
        settings.set("GALLERY_REVISIT", True, "spider")


@contextmanager
def _in_turn(run: Run) -> Iterator[None]:
    """Let workers make their corrections one after another, as those move files."""
    before_us, deadline = run.count("correcting", 1) - 1, time.monotonic() + _LONGEST_TURN
    while run.count("corrected") < before_us and time.monotonic() < deadline:
        time.sleep(0.05)
    if (abandoned := before_us - run.count("corrected")) > 0:  # so that no later worker waits too
        run.count("corrected", abandoned)
    try:
        yield
    finally:
        run.count("corrected", 1)


def _store_for(settings: BaseSettings) -> Store:
    location = str(settings.get("GALLERY_STORE") or "")
    if not location:
        raise StoreError("GALLERY_STORE is empty; set it to a folder")
    if location.startswith("s3://"):
        from .._storage.s3 import S3Store

        return S3Store(location, settings)
    if "://" in location.removeprefix("file://"):
        raise StoreError(f"GALLERY_STORE must be a folder or an s3:// address, not {location}")
    return FolderStore(Path(location.removeprefix("file://")).expanduser().resolve())
