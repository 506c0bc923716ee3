"""The commands' flags that stand for settings, and the name that the user runs them by."""

import sys
from pathlib import Path

OWN_PROGRAM = "scrapy-gallery"
SETTING_OF_FLAG = {
    "folder": "GALLERY_STORE",
    "max_pictures": "GALLERY_MAX_PICTURES",
    "max_pages": "GALLERY_MAX_PAGES",
    "album_depth": "GALLERY_ALBUM_DEPTH",
    "videos": "GALLERY_VIDEOS",
    "revisit": "GALLERY_REVISIT",
    "follow": "GALLERY_FOLLOW",
    "exclude": "GALLERY_EXCLUDE",
    "take": "GALLERY_TAKE",
    "drop": "GALLERY_DROP",
    "thorough": "GALLERY_THOROUGH",
    "quick": "GALLERY_QUICK",
    "name": "GALLERY_NAME",
    "min_size": "GALLERY_MIN_SIZE",
    "update": "GALLERY_UPDATE",
    "redis": "GALLERY_REDIS_URL",
    "strategy": "GALLERY_STRATEGY",
    "threshold": "GALLERY_THRESHOLD",
    "cookies": "GALLERY_COOKIES",
    "cookies_from_browser": "GALLERY_COOKIES_FROM_BROWSER",
    "user_agent": "USER_AGENT",
    "types": "GALLERY_TYPES",
    "link_repeats": "GALLERY_LINK_REPEATS",
    "cbz": "GALLERY_CBZ",
    "since": "GALLERY_SINCE",
    "reverse": "GALLERY_REVERSE",
    "exec": "GALLERY_EXEC",
    "limit_rate": "GALLERY_LIMIT_RATE",
    "browser": "GALLERY_BROWSER",
}


def program() -> str:
    """Return what the user types before `clusters`."""
    return OWN_PROGRAM if Path(sys.argv[0]).stem == OWN_PROGRAM else "scrapy"
