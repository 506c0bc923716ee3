"""Somebody's own Scrapy project, which happens to be called `spider`."""
