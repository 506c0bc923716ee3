"""What one would write by hand for the benchmark's gallery: selectors and FilesPipeline."""

import scrapy


class Peer(scrapy.Spider):
    name = "peer"

    async def start(self):
        yield scrapy.Request(self.url)

    def parse(self, response):
        for href in response.css("ul.grid a::attr(href)").getall():
            yield {"file_urls": [response.urljoin(href)]}
        yield from response.follow_all(css=".pager a")
