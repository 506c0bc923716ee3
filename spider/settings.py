"""A settings module for running the `gallery` spider with no project of your own."""

BOT_NAME = "scrapy-gallery"
ADDONS = {"scrapy_gallery.spider.Addon": 500}
SPIDER_MODULES = ["scrapy_gallery.spider._gallery_spider"]
LOG_LEVEL = "INFO"
