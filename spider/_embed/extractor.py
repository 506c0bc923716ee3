"""A link extractor that returns only a page's main list."""

import re
from collections.abc import Iterable

from parsel import Selector
from scrapy.http import Response
from scrapy.link import Link
from scrapy.linkextractors import LinkExtractor
from scrapy.utils.misc import arg_to_iter, rel_has_nofollow

from .._actions.signs import actions_of
from .._actions.site_tokens import SiteTokens
from .._extract.lists.choose import rank_page
from .._extract.lists.ranking import Metric, Options
from .._page.layout import Anchor
from .._page.page import Page
from .guides import Guides
from .readers import readable_page

Patterns = str | re.Pattern[str] | Iterable[str | re.Pattern[str]]
Names = str | Iterable[str]


class GalleryLinkExtractor:
    """Extracts the links of a page's main list, in page order; none if it has no such list.

    The `allow`, `deny` and `restrict` options mean what they do in Scrapy's `LinkExtractor`, and
    narrow the links before the choice is made. Links to pictures are kept.
    """

    def __init__(
        self,
        *,
        strategy: str = Options.strategy,
        threshold: float = Options.threshold,
        metric: str | Metric | None = None,
        example: str | None = None,
        allow: Patterns = (),
        deny: Patterns = (),
        allow_domains: Names = (),
        deny_domains: Names = (),
        deny_extensions: Names = (),
        restrict_xpaths: Names = (),
        restrict_css: Names = (),
        restrict_text: Patterns = (),
    ) -> None:
        # Once the user has said where the list is, "no main list" is not an answer.
        narrowed = any((allow, restrict_xpaths, restrict_css, restrict_text))
        self._options = Options(strategy, threshold, metric, example, must_choose=narrowed)
        self._guides, self._tokens = Guides(), SiteTokens()
        self._rules = LinkExtractor(
            deny_extensions=(),  # ours are matched below, and Scrapy's are slow to set up
            allow=allow,
            deny=deny,
            allow_domains=allow_domains,
            deny_domains=deny_domains,
            restrict_xpaths=restrict_xpaths,
            restrict_css=restrict_css,
            restrict_text=restrict_text,
        )
        self._suffixes = tuple(f".{name.lower()}" for name in arg_to_iter(deny_extensions))
        self._filters_urls = any((allow, deny, allow_domains, deny_domains, deny_extensions))

    def extract_links(self, response: Response) -> list[Link]:
        page = readable_page(response)
        anchors = self._allowed(page)
        options = self._options
        if guide := self._guides.for_page(response):
            options = options.but(guide=guide)
        with self._tokens.known_on(page):
            ranking = rank_page(page, options, anchors)
            targets = dict.fromkeys(actions_of(page).harmless(ranking.targets), 0)
        self._guides.remember(response, ranking)

        amounts = page.outline.text_amount
        for anchor in anchors:
            known = targets.get(anchor.url)
            if known == 0 or (known and amounts[anchor.node] > amounts[known]):
                targets[anchor.url] = anchor.node
        return [
            Link(
                url,
                page.outline.text(node),
                nofollow=rel_has_nofollow(page.outline.attributes(node).get("rel")),
            )
            for url, node in targets.items()
        ]

    def _allowed(self, page: Page) -> list[Anchor]:
        anchors, rules, outline = page.anchors, self._rules, page.outline
        if self._filters_urls:
            anchors = [
                anchor
                for anchor in anchors
                if rules.matches(anchor.url)
                and not anchor.url.partition("?")[0].lower().endswith(self._suffixes)
            ]
        if rules.restrict_text:
            anchors = [
                anchor
                for anchor in anchors
                if any(pattern.search(outline.text(anchor.node)) for pattern in rules.restrict_text)
            ]
        if rules.restrict_xpaths:
            document = Selector(root=outline.root, type="html")
            inside = {
                link.root
                for xpath in rules.restrict_xpaths
                for link in document.xpath(xpath).xpath("descendant-or-self::*[@href]")
            }
            anchors = [anchor for anchor in anchors if outline.element(anchor.node) in inside]
        return anchors
