import shutil
from contextlib import ExitStack
from importlib.util import find_spec

import pytest
from hypothesis import HealthCheck, settings

from demo.server import Server
from tests.support import Crawler, need

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def serve():
    """Start loopback servers that stop with the test."""
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(Server(*arguments, **options))


@pytest.fixture
def crawler(tmp_path):
    crawler = Crawler(tmp_path)
    yield crawler
    for process in crawler.processes:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def chromium():
    need("scrapy_playwright", found=find_spec("scrapy_playwright"))
    return need("chromium", found=shutil.which("chromium"))


@pytest.fixture
def tab(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium).new_page()
