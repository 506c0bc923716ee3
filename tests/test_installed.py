"""A host project, run outside the checkout against the package as a user installs it."""

import os
import shutil
import subprocess
import sys

import pytest

from demo.site import demo_gallery
from tests.support import ROOT, read_records, scrapy

# The build takes a while, so these tests share one worker.
pytestmark = pytest.mark.xdist_group("installed")
WITHOUT_ADDON = ["-s", "ADDONS={}", "-s"]
WITHOUT_ADDON += [
    'ITEM_PIPELINES={"scrapy_gallery.spider.ClusterPipeline": 1, "spider.components.Stamp": 2}'
]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder that holds the package, from a wheel that was itself built from an sdist."""
    folder = tmp_path_factory.mktemp("installed")
    unwanted = shutil.ignore_patterns(".*", "*.so", "build", "*.egg-info", "*.png", "*.jpg")
    shutil.copytree(ROOT, folder / "source", ignore=unwanted)
    python = {"cwd": folder, "check": True, "env": os.environ | {"CFLAGS": "-g0"}}
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "-o", "dist", "source"], **python
    )
    [wheel] = folder.glob("dist/*.whl")
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--no-deps", "-t", "site", wheel], **python
    )
    return folder / "site"


@pytest.fixture
def host(installed, tmp_path):
    project = shutil.copytree(ROOT / "tests/host_project", tmp_path / "project")

    def crawl(*arguments):
        run = scrapy(
            "crawl", *arguments, "-O", "feed.jsonl", cwd=project, PYTHONPATH=str(installed)
        )
        assert run.returncode == 0, run.stderr
        for noise in ("ERROR", "WARNING", "Dropped", "PageLinks", "DeprecationWarning"):
            assert noise not in run.stderr
        return read_records(project / "feed.jsonl")

    return crawl


def test_the_wheel_is_whole_and_is_the_one_in_use(installed):
    def shipped(folder):
        kinds = (".py", ".pyi", ".html", ".js", ".typed")
        return {path.relative_to(folder) for path in folder.rglob("*") if path.suffix in kinds}

    for package in ("clustering", "spider"):
        assert shipped(installed / "scrapy_gallery" / package) == shipped(ROOT / package)
    program = "import scrapy_gallery.spider as package; print(package.__file__)"
    found = subprocess.check_output([sys.executable, "-c", program], cwd=installed, text=True)
    assert found.startswith(str(installed))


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


def test_the_gallery_spider_is_available(serve, host):
    site = serve(demo_gallery(8, 6))
    records = host("gallery", "-a", f"url={site.url}", "-s", "AUTOTHROTTLE_ENABLED=False")
    assert [(record["status"], record["stamped"]) for record in records] == [("stored", True)] * 15
