from dataclasses import dataclass, field

import scrapy
from scrapy.spiders import CrawlSpider, Rule

from scrapy_gallery.spider import GalleryLinkExtractor, PageLinks, main_image, next_page


class Follow(scrapy.Spider):
    name = "follow"

    async def start(self):
        yield scrapy.Request(self.url)

    def parse(self, response):
        yield PageLinks.from_response(
            response, self.parse_item, errback=self.lost, cb_kwargs={"a": 1}, meta={"b": 2}
        )
        if url := next_page(response):
            yield scrapy.Request(url)

    def parse_item(self, response, a):
        meta, headers = response.meta, response.request.headers
        yield {
            "picture": main_image(response),
            "passed": [a, meta["b"], meta["marked"]],
            "depth": meta["depth"],
            "referer": headers["Referer"].decode(),
            "agent": headers["User-Agent"].decode(),
        }

    def lost(self, failure):
        yield {"lost": failure.request.url}


class Rules(CrawlSpider):
    name = "rules"
    rules = (Rule(GalleryLinkExtractor(deny="photo-1"), callback="parse_item"),)

    async def start(self):
        yield scrapy.Request(self.url)

    def parse_item(self, response):
        yield {"url": response.url}


@dataclass
class Data:
    link_urls: list
    target_urls: list = field(default_factory=list)


class Declared(scrapy.Item):
    link_urls = scrapy.Field()
    target_urls = scrapy.Field()


class Fields(scrapy.Spider):
    name = "fields"

    async def start(self):
        urls = ["http://a.test/about", *(f"http://a.test/photo/{n}" for n in range(3))]
        for item in ({"link_urls": urls}, Data(urls), Declared(link_urls=urls), {"other": 1}):
            yield item
