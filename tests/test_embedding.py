"""A host project, outside the checkout. These also run on the oldest Scrapy that we support."""

import shutil
import subprocess
import sys

import pytest
from scrapy import version_info

from demo.site import demo_gallery, grid, page
from tests.support import ROOT, read_records, scrapy

IS_OLD = version_info < (2, 19)
WITHOUT_ADDON = ["-s", "ADDONS={}", "-s"]
WITHOUT_ADDON += [
    'ITEM_PIPELINES={"scrapy_gallery.spider.ClusterPipeline": 1, "spider.components.Stamp": 2}'
]


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(ROOT / "tests/host_project", tmp_path / "project")


@pytest.fixture
def host(project):
    def crawl(*arguments):
        run = scrapy("crawl", *arguments, "-O", "feed.jsonl", cwd=project)
        assert run.returncode == 0, run.stderr
        for noise in ("ERROR", "WARNING", "Dropped", "PageLinks", "ScrapyDeprecationWarning"):
            assert noise not in run.stderr
        assert not [
            line for line in run.stderr.splitlines() if "Warning" in line and "gallery" in line
        ]
        return read_records(project / "feed.jsonl")

    return crawl


@pytest.mark.parametrize("settings", [[], WITHOUT_ADDON], ids=["addon", "pipeline"])
def test_page_links_are_followed_as_if_the_spider_had_asked(serve, host, settings):
    site = serve(demo_gallery(8, 6))
    del site.routes["/coast/photo-2.html"]
    items = host("follow", "-a", f"url={site.url}/coast/", *settings)
    assert len(items) == 9
    assert {"lost": f"{site.url}/coast/photo-2.html", "stamped": True} in items
    [last] = [item for item in items if item.get("depth") == 2]
    assert last.pop("agent").startswith("Scrapy/")
    assert last == {
        "picture": f"{site.url}/coast/photo-9.png",
        "passed": [1, 2, True],
        "depth": 2,
        "referer": f"{site.url}/coast/?page=2",
        "stamped": True,
    }
    assert not site.visits_to("/robots.txt")


def test_a_middleware_of_the_oldest_kind_that_this_scrapy_takes(serve, project):
    name = "OldMark" if version_info < (2, 15) else "Mark"
    arguments = "-a", f"url={serve(demo_gallery(8, 6)).url}/coast/", "-O", "feed.jsonl"
    setting = (
        f'SPIDER_MIDDLEWARES={{"spider.components.Mark": null, "spider.components.{name}": 1}}'
    )
    scrapy("crawl", "follow", *arguments, "-s", setting, cwd=project)
    assert [item["passed"] for item in read_records(project / "feed.jsonl")] == [[1, 2, True]] * 9


@pytest.mark.parametrize("spider", ["follow", "rules"])
def test_an_action_in_a_list_is_skipped(serve, host, spider):
    row = '<li><h2><a href="/story/{}">{}</a></h2><p>Of boats, and of the tide.</p></li>'
    titles = [*(f"A day at the harbour {n}" for n in range(9)), "Delete"]
    site = serve(
        {"/": page(f"<ul>{''.join(row.format(*pair) for pair in enumerate(titles))}</ul>")}
    )
    host(spider, "-a", f"url={site.url}")
    assert {visit.path for visit in site.visits if "story" in visit.path} == {
        f"/story/{n}" for n in range(9)
    }


def test_the_depth_limit_holds(serve, host):
    site = serve(demo_gallery(8, 6))
    assert len(host("follow", "-a", f"url={site.url}/coast/", "-s", "DEPTH_LIMIT=1")) == 8


def test_the_extractor_in_a_rule(serve, host):
    site = serve(demo_gallery(8, 6))
    urls = sorted(item["url"] for item in host("rules", "-a", f"url={site.url}/coast/"))
    assert urls == [f"{site.url}/coast/photo-{n}.html" for n in range(2, 9)]


def test_link_urls_in_items_of_any_type(host):
    items = host("fields")
    targets = [f"http://a.test/photo/{n}" for n in range(3)]
    assert [item.get("target_urls") for item in items if "other" not in item] == [targets] * 3
    assert {"other": 1, "stamped": True} in items


def test_a_large_page_is_read_in_a_thread(serve, host):
    html = page(grid([f"/photo/{n}" for n in range(3)]) + "<!--" + "x" * 300_000 + "-->")
    site = serve({"/": html})
    assert len(host("follow", "-a", f"url={site.url}")) == 3


def test_importing_leaves_the_crawl_alone(project):
    program = """import sys
from scrapy.spiderloader import SpiderLoader
from scrapy.settings import Settings
from scrapy_gallery.spider import *
Addon.update_pre_crawler_settings(settings := Settings())
assert SpiderLoader(settings).list() == ["gallery"]
heavy = "._crawl", "._storage", "PIL"
print([name for name in sys.modules if any(part in name for part in heavy)])"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def test_the_host_keeps_its_commands(project):
    assert {"fields", "follow", "rules"} <= set(scrapy("list", cwd=project).stdout.split())
    assert "--cbz" in scrapy("gallery", "-h", cwd=project).stdout


@pytest.mark.parametrize("words", ["crawl gallery -a url=", "gallery ", "clusters "])
def test_our_own_crawls_run_or_name_the_scrapy_that_they_need(serve, project, words):
    run = scrapy(*(words + serve(demo_gallery(8, 6)).url).split(), cwd=project)
    assert ("needs Scrapy 2.19 or later" in run.stderr, run.returncode) == (IS_OLD, int(IS_OLD))
