"""`make run`: the gallery spider with its progress and summary in place of Scrapy's log."""

from scrapy_gallery.spider.settings import *  # noqa: F403

EXTENSIONS = {"scrapy_gallery.spider._commands.progress.Progress": 0}
LOG_LEVEL = "ERROR"
LOG_FORMAT = "%(message)s"
