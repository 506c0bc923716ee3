from itemadapter import ItemAdapter
from scrapy import Request


class Stamp:
    def process_item(self, item, spider=None):
        assert type(item).__name__ != "PageLinks"
        return {**ItemAdapter(item).asdict(), "stamped": True}


def marked(output):
    if isinstance(output, Request):
        output.meta["marked"] = True
    return output


class Mark:
    async def process_spider_output(self, response, result, spider=None):
        async for output in result:
            yield marked(output)


class OldMark:
    def process_spider_output(self, response, result, spider):
        yield from map(marked, result)
