"""The package as a user installs it."""

import os
import shutil
import subprocess
import sys

import pytest

from demo.site import demo_gallery
from tests.support import ENVIRONMENT, ROOT, read_records, scrapy

# The build takes a while, so these tests share one worker.
pytestmark = pytest.mark.xdist_group("installed")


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


def test_the_gallery_spider_is_available(serve, host):
    site = serve(demo_gallery(8, 6))
    records = host("gallery", "-a", f"url={site.url}", "-s", "AUTOTHROTTLE_ENABLED=False")
    assert [(record["status"], record["stamped"]) for record in records] == [("stored", True)] * 15


def test_the_command_of_its_own_ignores_the_project(serve, installed, tmp_path):
    project = shutil.copytree(ROOT / "tests/host_project", tmp_path / "project")
    (project / "spider/settings.py").write_text("raise SystemExit('the project was loaded')")
    site = serve(demo_gallery(8, 6))

    def run(*words):
        names = {
            "PYTHONPATH": f"{installed}:{project}",
            "SCRAPY_SETTINGS_MODULE": "spider.settings",
        }
        command = [installed / "bin/scrapy-gallery", *words]
        return subprocess.check_output(command, cwd=project, env=ENVIRONMENT | names, text=True)

    assert run(site.url).count("stored\t") == 15
    assert run("--version").startswith("scrapy-gallery 0.")
    assert "scrapy-gallery [options] URL" in run("-h")
    assert "winner" in run("clusters", site.url)
