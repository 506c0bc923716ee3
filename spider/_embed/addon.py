"""The one line that a host project needs."""

from scrapy.settings import BaseSettings

from .pipeline import ClusterPipeline

_SPIDER_MODULE = "scrapy_gallery.spider._gallery_spider"


class Addon:
    """Adds `ClusterPipeline` ahead of the project's pipelines, and the `gallery` spider."""

    @classmethod
    def update_pre_crawler_settings(cls, settings: BaseSettings) -> None:
        modules = settings.getlist("SPIDER_MODULES")
        if _SPIDER_MODULE not in modules:
            # Listed first, so that a spider of the host's with the same name wins.
            priority = settings.getpriority("SPIDER_MODULES") or 0
            settings.set("SPIDER_MODULES", [_SPIDER_MODULE, *modules], priority)

    def update_settings(self, settings: BaseSettings) -> None:
        settings.setdefault_in_component_priority_dict("ITEM_PIPELINES", ClusterPipeline, 0)
