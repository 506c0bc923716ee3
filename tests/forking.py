"""Scrapy's command in a process of its own, forked from one that has done the importing.

Imports are most of a small crawl's time. Tests that set the environment start afresh instead.
"""

import multiprocessing
import os
import sys
import warnings

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    [
        "__main__",
        __name__,
        "scrapy.cmdline",
        "scrapy.commands.parse",
        "scrapy.commands.shell",
        "scrapy.core.downloader.handlers.http11",
        "scrapy.extensions.feedexport",
        "scrapy_gallery.spider._commands.progress",
        "scrapy_gallery.spider._crawl.spider",
        "scrapy_gallery.spider._files.pixels",
        "jinja2",
    ]
)


def _execute(arguments, folder, environment, log):
    from scrapy.cmdline import execute

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(os.open(log, os.O_WRONLY), 2)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    warnings.simplefilter("always")
    sys.argv = ["scrapy", *map(str, arguments)]
    execute()


class Forked:
    """The part of `Popen` that the tests use."""

    def __init__(self, arguments, folder, environment, log):
        self._process = _FORKS.Process(target=_execute, args=(arguments, folder, environment, log))
        self._process.start()

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        assert self.poll() is not None, "the crawl did not end"
        return self.poll()

    def send_signal(self, number):
        os.kill(self._process.pid, number)

    def kill(self):
        self._process.kill()
