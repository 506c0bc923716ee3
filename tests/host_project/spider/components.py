from itemadapter import ItemAdapter
from scrapy import Request, version_info


class Stamp:
    def process_item(self, item, spider=None):
        assert type(item).__name__ != "PageLinks"
        return {**ItemAdapter(item).asdict(), "stamped": True}


def marked(output):
    if isinstance(output, Request):
        output.meta["marked"] = True
    return output


class Mark:
    if version_info < (2, 14):  # as the project template of that time has it

        def process_spider_output(self, response, result, spider):
            yield from map(marked, result)

    else:

        async def process_spider_output(self, response, result):
            async for output in result:
                yield marked(output)
