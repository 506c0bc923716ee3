"""Whole crawls on loopback, each in a process of its own, start-up included."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from benchmarks.measuring import agree, duration, ratio_row, row, run_process
from demo.server import Reply, Server
from demo.site import flat_gallery, png
from scrapy_gallery.spider._url_lists import read_urls

NO_DELAYS = {
    "AUTOTHROTTLE_ENABLED": False,
    "CONCURRENT_REQUESTS_PER_DOMAIN": 8,
    "ROBOTSTXT_OBEY": True,
    "TELNETCONSOLE_ENABLED": False,
    "REMOTE_CONTROL_ENABLED": False,
    "LOG_LEVEL": "ERROR",
}


_HEAVY_DATA = {
    "A page whose script is 30 MB of escapes": lambda: (
        '<script>a = "/a.jpg' + "\\n" * 15_000_000 + '"</script>'
    ),
    "A JSON array of 30 MB, past the limit of values": lambda: '["a.jpg"' + ",1" * 15_000_000 + "]",
    **{
        f"A JSON list of {count:,} pictures": lambda count=count: json.dumps(
            [{"url": f"/p/{n}.jpg", "title": "Boat " * 52} for n in range(count)]
        )
        for count in (9_900, 99_000)
    },
}


def crawl(site, store, peer=False, listing=False, **settings):
    settings = NO_DELAYS | settings | {"GALLERY_STORE": store}
    command = ["crawl", "gallery"]
    if peer:
        command = ["runspider", Path(__file__).with_name("peer_spider.py")]
        pipeline = '{"scrapy.pipelines.files.FilesPipeline": 1}'
        settings |= {
            "ADDONS": "{}",
            "SPIDER_MODULES": "",
            "ITEM_PIPELINES": pipeline,
            "FILES_STORE": store,
        }
    command += ["-a", "download=False"] if listing else []
    command += ["-a", f"url={site.url}", "-O", f"{os.devnull}:jsonl"]
    command += [word for name, value in settings.items() for word in ("-s", f"{name}={value}")]
    return run_process([sys.executable, "-m", "scrapy", *command])


def crawl_afresh(site, count, **options):
    with tempfile.TemporaryDirectory() as store:
        measured = crawl(site, store, **options)
        agree(len(list(Path(store).rglob("*.png"))), count, "the number of pictures")
    return measured


def gallery(count, size=20_000):
    padding = bytes(size)
    return Server(
        flat_gallery(count, picture=lambda path: lambda handler: png(path, 1, 1) + padding)
    )


def beside_files_pipeline(pages):
    with gallery(2000) as site:
        runs = [
            [crawl_afresh(site, 2000, peer=peer)[0] for peer in (False, True)] for _ in range(5)
        ]
    ratio_row("A crawl of 2,000 pictures", *map(min, zip(*runs, strict=True)), "`FilesPipeline`", 1)


def growth(pages):
    for count, size, most in ((1000, 20_000, None), (10_000, 20_000, None), (200, 40_000_000, 500)):
        with gallery(count, size) as site:
            seconds, megabytes = crawl_afresh(site, count)
        work = f"A crawl of {count:,} pictures of {size // 1000:,} kB"
        target = f"{most} MB" if most else ""
        row(work, f"{duration(seconds)}; {megabytes:.0f} MB", target, not most or megabytes < most)

    for work, make in _HEAVY_DATA.items():
        json_type = {"Content-Type": "application/json"} if "JSON" in work else {}
        with (
            Server({"/": Reply(make(), 200, json_type)}) as site,
            tempfile.TemporaryDirectory() as store,
        ):
            seconds, megabytes = crawl(site, store, listing=True)
        row(work, f"{duration(seconds)}; {megabytes:.0f} MB", "1 GB", megabytes < 1000)
    for length in (99_000, 10_000_000):
        with tempfile.NamedTemporaryFile("w") as file, suppress(ValueError):
            print("http://a.test/" + "b, # " * (length // 5), file=file, flush=True)
            start = time.perf_counter()
            read_urls(Path(file.name))
        row(
            f"A URL list of one line of {length:,} characters",
            duration(time.perf_counter() - start),
        )


def workers(pages):
    if not shutil.which("redis-server"):
        row("Workers", "not measured: redis-server is not installed")
        return
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    routes = flat_gallery(
        1000, picture=lambda path: lambda handler: time.sleep(0.25) or png(path, 1, 1)
    )
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as redis,
        Server(routes) as site,
    ):
        try:
            next(line for line in redis.stdout if "Ready to accept" in line)
            for count in (1, 2, 4):
                with tempfile.TemporaryDirectory() as store, ThreadPoolExecutor(count) as pool:
                    shared = {"GALLERY_REDIS_URL": f"redis://127.0.0.1:{port}"}
                    runs = [pool.submit(crawl, site, store, **shared) for _ in range(count)]
                    seconds = max(run.result()[0] for run in runs)
                    agree(len(list(Path(store).rglob("*.png"))), 1000, "the number of pictures")
                row(
                    f"1,000 pictures at 250 ms each, {count} worker{'s' * (count > 1)}",
                    duration(seconds),
                )
        finally:
            redis.kill()
