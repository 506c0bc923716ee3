from ._embed.extractor import GalleryLinkExtractor
from ._embed.readers import main_image, next_page
