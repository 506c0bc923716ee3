"""An extension under which a crawl looks at every doubt, takes the right ones, and logs them."""

import json
from pathlib import Path
from urllib.parse import unquote

from scrapy.signals import request_reached_downloader

from scrapy_gallery.spider._crawl import looking
from scrapy_gallery.spider._site import signals


def target_of(url):
    return unquote("/" + url.split("/", 3)[-1])


class Teacher:
    def __init__(self, crawler):
        self._asked, folder = set(), Path(crawler.settings["TEACHER_FOLDER"])
        crawler.signals.connect(self._note, request_reached_downloader)
        labels = json.loads((folder / "labels.json").read_text())
        log = (folder / "doubts.jsonl").open("w", buffering=1)

        def label(url):
            target = target_of(url)
            forms = target, target.partition("?")[0], f"{target.rstrip('/')}/index.html"
            found = next((labels[form] for form in (*forms, f"{target}.html") if form in labels), 0)
            return (
                int(any(map(self._asked.isdisjoint, found))) if isinstance(found, list) else found
            )

        def write(question, facts, url):
            print(json.dumps([question, target_of(url), label(url), facts]), file=log)

        fitted_chance = signals.chance

        def chance(question, facts, url):
            if question in (signals.LINK, signals.PICTURE):
                return 0.2 + fitted_chance(question, facts, url) / 5  # the likeliest way first
            write(question, facts, url)
            return float(label(url) == 1 or (label(url) is None and "proposed" in facts))

        def logged(question, look):
            def method(self, *arguments):
                [candidate] = [each for each in arguments if hasattr(each, "facts")]
                write(question, candidate.facts, candidate.entry.url)
                return look(self, *arguments)

            return method

        signals.chance, looking._IN_VAIN = chance, 12
        looking.Looking._at_page = logged(signals.LINK, looking.Looking._at_page)
        looking.Looking._at_file = logged(signals.PICTURE, looking.Looking._at_file)

    @classmethod
    def from_crawler(cls, crawler):
        return cls(crawler)

    def _note(self, request):
        self._asked.add(target_of(request.url))
