"""The Referer of every request for a page's links, redirects included."""

from collections.abc import Iterable

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.http import Response
from scrapy.spidermiddlewares import referer
from scrapy.utils.misc import load_object

from .._extract.summary import PageSummary

_POLICIES: dict[str, type[referer.ReferrerPolicy]] = {
    policy.name: policy
    for policy in vars(referer).values()
    if isinstance(policy, type) and issubclass(policy, referer.ReferrerPolicy)
    if hasattr(policy, "name")
}
_OLD_NAMES = {"never": "no-referrer", "none": "no-referrer", "always": "unsafe-url"}


def policy_for(page: PageSummary, urls: Iterable[str]) -> str:
    """Return the page's policy and those of these links, with commas between. All of them bind."""
    texts = [page.referrer_policy]
    texts += [page.link_policies[url] for url in urls if url in page.link_policies]
    return ",".join(dict.fromkeys(filter(None, map(_last_known, texts))))


def _last_known(text: str) -> str:
    names = [name.strip().lower() for name in text.split(",")]
    known = (_OLD_NAMES.get(name, name) for name in reversed(names))
    return next((name for name in known if name in _POLICIES), "")


class PageRefererMiddleware:
    """Sends what both REFERRER_POLICY and the page allow, and tries a 403 once without.

    Scrapy's own middleware needs the response, which a request from the ledger no longer has.
    """

    def __init__(self, crawler: Crawler) -> None:
        if not crawler.settings.getbool("REFERER_ENABLED"):
            raise NotConfigured
        name = crawler.settings["REFERRER_POLICY"]
        self._policy = (_POLICIES.get(str(name).lower()) or load_object(name))()

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "PageRefererMiddleware":
        return cls(crawler)

    def process_request(self, request: Request) -> None:
        page, policy = request.meta.get("gallery_referer", ("", ""))
        if not (page or policy or "redirect_urls" in request.meta):
            return
        policies = [
            self._policy,
            *(_POLICIES[name]() for name in policy.split(",") if name in _POLICIES),
        ]
        allowed = (page and each.referrer(page, request.url) for each in policies)
        if value := min((text or "" for text in allowed), key=len):
            request.headers["Referer"] = value
        else:
            request.headers.pop("Referer", None)

    def process_response(self, request: Request, response: Response) -> Request | Response:
        if response.status == 403 and "Referer" in request.headers:
            meta = {**request.meta, "gallery_referer": ["", "no-referrer"]}
            return request.replace(meta=meta, dont_filter=True)
        return response
