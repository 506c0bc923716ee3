from itemadapter import ItemAdapter
from scrapy import Request


class Stamp:
    def process_item(self, item):
        assert type(item).__name__ != "PageLinks"
        return {**ItemAdapter(item).asdict(), "stamped": True}


class Mark:
    async def process_spider_output(self, response, result):
        async for output in result:
            if isinstance(output, Request):
                output.meta["marked"] = True
            yield output
