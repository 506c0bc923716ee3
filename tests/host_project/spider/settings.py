SPIDER_MODULES = ["spider.spiders"]
ADDONS = {"scrapy_gallery.spider.Addon": 500}
ITEM_PIPELINES = {"spider.components.Stamp": 100}
SPIDER_MIDDLEWARES = {"spider.components.Mark": 500}
TELNETCONSOLE_ENABLED = REMOTE_CONTROL_ENABLED = False
