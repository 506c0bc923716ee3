"""Running real crawls in their own processes."""

import hashlib
import json
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest
from scrapy.http import HtmlResponse

from scrapy_gallery.spider._extract.lists.choose import rank_page
from scrapy_gallery.spider._extract.lists.ranking import Options
from scrapy_gallery.spider._extract.summarize import summarize
from scrapy_gallery.spider._page.page import page_of
from tests.forking import Forked

ROOT = Path(__file__).parent.parent
QUICK = {"AUTOTHROTTLE_ENABLED": False, "GALLERY_RETRY_BACKOFF": 0.02}
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")},
    "PYTHONWARNINGS": "always",
}


def need(name, found):
    if not found:
        stop = pytest.fail if os.environ.get("GALLERY_TESTS_NEED_ALL") else pytest.skip
        stop(f"{name} is not installed")
    return found


def response(html, url="http://site.test/g/index.html", encoding="utf-8"):
    return HtmlResponse(url, body=html, encoding=encoding)


def summary_of(source, url="http://site.test/g/index.html", **options):
    """Of markup, or of a response."""
    page = page_of(response(source, url) if isinstance(source, str) else source)
    return summarize(page, rank_page(page, Options(**options)), Options(**options))


def scrapy(*arguments, cwd, **environment):
    return subprocess.run(
        [sys.executable, "-m", "scrapy", *map(str, arguments)],
        cwd=cwd,
        env=ENVIRONMENT | environment,
        capture_output=True,
        text=True,
        timeout=180,
        check=False,
    )


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)
    return outcome


def read_records(path):
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


@dataclass
class Result:
    code: int
    log: str
    records: list

    def by_name(self):
        return {record["target_url"].rpartition("/")[2]: record for record in self.records}

    def statuses(self):
        return [record["status"] for record in self.records]


class Crawler:
    """Runs `scrapy crawl gallery` into one store, again and again."""

    def __init__(self, folder):
        self.folder, self.store, self.processes = folder, folder / "store", []

    def start(self, url, *arguments, before=None, program=("crawl", "gallery"), env=(), **settings):
        name = self.folder / f"run-{len(self.processes)}"
        command = [*program, "-O", f"{name}.jsonl"]
        command += ["-a", f"url={url}"] if url else []
        for setting, value in {"GALLERY_STORE": self.store, **QUICK, **settings}.items():
            command += ["-s", f"{setting}={value}"]
        environment = {
            "SCRAPY_SETTINGS_MODULE": "scrapy_gallery.spider.settings",
            "PYTHONPATH": os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(ROOT)])),
            "XDG_STATE_HOME": str(self.folder / "state"),
        }
        command, environment = [*command, *arguments], ENVIRONMENT | environment | dict(env)
        with name.with_suffix(".log").open("w") as log:
            if env or before:
                process = subprocess.Popen(
                    [sys.executable, "-m", "scrapy", *command],
                    cwd=self.folder,
                    env=environment,
                    stderr=log,
                    preexec_fn=before,
                )
            else:
                process = Forked(command, self.folder, environment, log.name)
        process.name = name
        self.processes.append(process)
        return process

    def finish(self, process):
        code = process.wait(timeout=180)
        log = process.name.with_suffix(".log").read_text()
        deprecations = [line for line in log.splitlines() if "DeprecationWarning: " in line]
        assert not [line for line in deprecations if not re.search("scrapy_redis|w3lib", line)]
        assert "Spider error" not in log, log
        assert "Error processing" not in log, log
        records = read_records(process.name.with_suffix(".jsonl"))
        records.sort(key=lambda record: (record["gallery"], record["position"]))
        return Result(code, log, records)

    def run(self, *arguments, **settings):
        return self.finish(self.start(*arguments, **settings))

    def command(self, *arguments, **settings):
        """The same through `scrapy gallery`, which has the flags and the exit codes."""
        return self.run(*arguments, "-L", "WARNING", program=("gallery",), **settings)

    def files(self):
        """The content of each picture in the store by its path, in the order of their names."""
        paths = sorted(path.relative_to(self.store) for path in self.store.rglob("*.*"))
        return {
            path.as_posix(): (self.store / path).read_bytes()
            for path in paths
            if path.parts[0] not in (".gallery", "index.html") and (self.store / path).is_file()
        }


def pictures_in(routes):
    return [reply for reply in routes.values() if isinstance(reply, bytes)]


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def in_turn(*replies):
    """A route that gives each reply once, then stays with the last."""
    left = list(replies)

    def route(handler):
        reply = left.pop(0) if len(left) > 1 else left[0]
        return reply(handler) if callable(reply) else reply

    return route


def as_proxy(routes, origin="http://gallery.test"):
    """Routes for a server that is asked as a proxy, which gives a site a name with no port."""
    return {origin + path: reply for path, reply in routes.items()}
