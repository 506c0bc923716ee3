"""Serve the demo gallery and crawl it. Arguments are passed on to `scrapy crawl gallery`."""

import subprocess
import sys

from demo.server import Server
from demo.site import showcase

# A fixed port keeps the gallery's URL, so that a second run finds its pictures already there.
PORT = 8471


def main():
    try:
        server = Server(showcase(), port=PORT)
    except OSError:
        server = Server(showcase())
    with server:
        command = [sys.executable, "-m", "scrapy", "crawl", "gallery", "-a", f"url={server.url}/"]
        return subprocess.run([*command, *sys.argv[1:]], check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
