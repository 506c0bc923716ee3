"""The manual's examples run, and its tables are complete."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from demo.site import demo_gallery, showcase
from scrapy_gallery import clustering
from scrapy_gallery.clustering._patterns import link_pattern
from scrapy_gallery.spider._crawl.defaults import OURS
from scrapy_gallery.spider._flags import SETTING_OF_FLAG
from scrapy_gallery.spider._storage.entry import Entry
from tests.support import ROOT, read_records, scrapy

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text("utf-8") for page in PAGES)
EXAMPLE_URL = "https://example.com/photos/"
FAST = ("-s", "AUTOTHROTTLE_ENABLED=False", "-s", "TELNETCONSOLE_ENABLED=False")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", MANUAL, re.S | re.M)


@pytest.fixture
def album(serve):
    return f"{serve(demo_gallery(8, 6)).url}/coast/"


def test_sessions_and_docstrings():
    documented = [getattr(clustering, name) for name in clustering.__all__]
    documented += [clustering.TokenAwareDistance.for_urls, link_pattern]
    for text in ["".join(blocks("pycon")), *(thing.__doc__ for thing in documented)]:
        names = {**vars(clustering), "link_pattern": link_pattern}
        test = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
        failed, attempted = doctest.DocTestRunner().run(test)
        assert attempted
        assert not failed


@pytest.mark.parametrize("command", "".join(blocks("sh")).splitlines())
def test_commands(command, album, tmp_path):
    program, *arguments = shlex.split(command.replace(EXAMPLE_URL, album), comments=True)
    if program == "scrapy-gallery":
        run = subprocess.run([Path(sys.executable).with_name(program), *arguments], cwd=tmp_path)
        assert run.returncode == 0
        return
    settings = "scrapy_gallery.spider.settings" if arguments[0] == "crawl" else ""
    run = scrapy(*arguments, *FAST, cwd=tmp_path, SCRAPY_SETTINGS_MODULE=settings)
    assert (program, run.returncode) == ("scrapy", 0)
    assert "photo-8.html" in run.stdout or "winner" in run.stdout or "9 stored" in run.stderr


def test_the_readme_shows_what_the_demo_prints(serve, tmp_path):
    def in_general(line):
        return re.sub(r"http\S+|/tmp\S+|Chance.*|scrapy.gallery|--take \w+", "", line)

    run = scrapy("gallery", serve(showcase()).url + "/", cwd=tmp_path)
    [_, *shown] = blocks("console")[0].splitlines()
    printed = run.stderr.replace(str(tmp_path), "/tmp/demo").splitlines()
    assert [in_general(line) for line in printed if "Warning" not in line] == list(
        map(in_general, shown)
    )


@pytest.mark.parametrize(
    "source",
    [code for code in blocks("python") if "class " in code],
    ids=lambda code: code.split("class ")[1][:5],
)
def test_spiders(source, album, tmp_path):
    (tmp_path / "mine.py").write_text(source.replace(EXAMPLE_URL, album))
    (tmp_path / "project.py").write_text(
        next(code for code in blocks("python") if "ADDONS" in code)
    )
    arguments = "runspider", "mine.py", "-O", "feed.jsonl", *FAST
    scrapy(*arguments, cwd=tmp_path, SCRAPY_SETTINGS_MODULE="project")
    items = read_records(tmp_path / "feed.jsonl")
    assert len(items[0].get("target_urls", items)) >= 8


def test_every_setting_and_field_is_in_its_table():
    table = (ROOT / "docs/settings.md").read_text("utf-8")
    for name, default in OURS.items():
        assert f"| `{name}` | `{default}` |" in table
    for flag, name in SETTING_OF_FLAG.items():
        flag = "-d" if flag == "folder" else f"--{flag.replace('_', '-')}"
        assert re.search(rf"^\| `{flag}\b.*` \| `{name}`", table, re.M)
    for name in Entry("", "").record():
        assert f"| `{name}` |" in table


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
