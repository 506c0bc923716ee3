"""`scrapy-gallery`: the two commands, without the project that the user may stand in."""

import os
import sys

from scrapy.cmdline import execute
from scrapy.settings import Settings


def main() -> None:
    os.environ.pop("SCRAPY_SETTINGS_MODULE", None)
    command = [] if sys.argv[1:2] == ["clusters"] else ["gallery"]
    execute([sys.argv[0], *command, *sys.argv[1:]], Settings())
