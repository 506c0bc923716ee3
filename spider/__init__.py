"""Everything about pages and Scrapy. Only the names in `__all__` and `settings` are public."""

from ._embed.addon import Addon
from ._embed.extractor import GalleryLinkExtractor
from ._embed.page_links import PageLinks
from ._embed.pipeline import ClusterPipeline
from ._embed.readers import main_image, main_images, next_page

__all__ = [
    "Addon",
    "ClusterPipeline",
    "GalleryLinkExtractor",
    "PageLinks",
    "main_image",
    "main_images",
    "next_page",
]
