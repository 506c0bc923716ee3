"""Passing requests through the spider middlewares, whose work depth, Referer and the like are."""

from collections.abc import AsyncIterator, Callable
from functools import partial
from inspect import Parameter, isasyncgenfunction, signature
from typing import Any

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.http import Response

from .._scrapy_private import spider_middlewares

Process = Callable[..., AsyncIterator[Any]]


class SpiderOutput:
    def __init__(self, crawler: Crawler) -> None:
        methods = (
            getattr(middleware, "process_spider_output_async", None)
            or getattr(middleware, "process_spider_output", None)
            for middleware in reversed(spider_middlewares(crawler))
        )
        self._processes = [_uniform(method, crawler) for method in methods if method]

    def of(self, response: Response, output: AsyncIterator[Any]) -> AsyncIterator[Any]:
        if response.request is None:
            response = response.replace(request=Request(response.url))
        for process in self._processes:
            output = process(response=response, result=output)
        return output


def _uniform(method: Callable[..., Any], crawler: Crawler) -> Process:
    """Return a middleware's method in the one form that we call.

    Older projects have middlewares that take the spider, or that are not asynchronous.
    """
    spider = signature(method).parameters.get("spider")
    takes_spider = spider is not None and spider.default is Parameter.empty
    process = partial(method, spider=crawler.spider) if takes_spider else method
    if isasyncgenfunction(method) or isasyncgenfunction(getattr(method, "__wrapped__", None)):
        return process

    async def from_list(response: Response, result: AsyncIterator[Any]) -> AsyncIterator[Any]:
        for output in process(response=response, result=[each async for each in result]):
            yield output

    return from_list
