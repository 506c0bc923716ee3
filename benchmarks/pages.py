"""From a page's bytes to its targets."""

from scrapy.http import HtmlResponse
from scrapy.linkextractors import LinkExtractor

from benchmarks.measuring import agree, duration, race, ratio_row, row
from demo.site import grid, page
from scrapy_gallery.spider import GalleryLinkExtractor, next_page


def extraction(pages):
    if not pages:
        row("`auto` beside `LinkExtractor`", "not measured: give a folder of pages")
        return

    def links_by(extractor):
        return [extractor.extract_links(saved.response()) for saved in pages]

    seconds, (ours, _) = race(
        lambda: links_by(GalleryLinkExtractor()), lambda: links_by(LinkExtractor()), rounds=10
    )
    everything = links_by(LinkExtractor(deny_extensions=()))
    known = sum(
        len(
            saved.comparable(link.url for link in chosen)
            & saved.comparable(link.url for link in listed)
        )
        for saved, chosen, listed in zip(pages, ours, everything, strict=True)
    )
    # The two resolve a few odd links differently.
    agree(known > 0.99 * sum(map(len, ours)), True, "our targets are among its links")
    ratio_row(
        "`auto`, a saved page", *(total / len(pages) for total in seconds), "`LinkExtractor`", 2.5
    )


def huge_pages(pages):
    for count in (5000, 50_000):
        body = page(
            grid([f"/photo/{number}" for number in range(count)], next_url="?page=2")
        ).encode()

        def response(body=body):
            return HtmlResponse("http://site.test/", body=body, encoding="utf-8")

        seconds, (links, _) = race(
            lambda: GalleryLinkExtractor().extract_links(response()),
            lambda: next_page(response()),
            rounds=3,
        )
        agree(len(links), count, "the targets of a huge page")
        row(
            f"`auto`, a page of {count:,} links",
            f"{duration(seconds[0])}; `next_page` {duration(seconds[1])}",
        )
