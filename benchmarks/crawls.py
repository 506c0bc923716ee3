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
from contextlib import ExitStack, suppress
from pathlib import Path

from benchmarks.defaults import Load, item_pages
from benchmarks.measuring import agree, duration, ratio_row, row, run_process
from demo.server import Reply, Server
from demo.site import flat_gallery, grid, page, png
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
    times = []
    for count, size, most in ((2000, 20_000, None), (20_000, 20_000, 250), (200, 40_000_000, 500)):
        with gallery(count, size) as site:
            seconds, megabytes = crawl_afresh(site, count)
        work = f"A crawl of {count:,} pictures of {size // 1000:,} kB"
        target = f"{most} MB" if most else ""
        row(work, f"{duration(seconds)}; {megabytes:.0f} MB", target, not most or megabytes < most)
        times.append(seconds)
    factor = times[1] / times[0]
    row("Ten times the pictures", f"{factor:.1f}x the time", "12x", factor <= 12)
    with item_pages(Load(lambda *_: (0, False)), 20_000) as site:
        seconds, megabytes = crawl_afresh(site, 20_000)
    work = "A crawl of 20,000 pictures behind item pages"
    row(work, f"{duration(seconds)}; {megabytes:.0f} MB", "250 MB", megabytes < 250)


def heavy_input(pages):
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
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as redis:
        try:
            next(line for line in redis.stdout if "Ready to accept" in line)
            one, three = (_three_workers(f"redis://127.0.0.1:{port}", hosts) for hosts in (1, 3))
        finally:
            redis.kill()
    work = "Three workers, 900 pictures at 250 ms each"
    row(f"{work}, on one host", f"{duration(one[0])}; at most {one[1]} open", "4", one[1] <= 4)
    result = (
        f"{duration(three[0])}, {one[0] / three[0]:.2f}x as fast; at most {three[1]} open on each"
    )
    row(f"{work}, on three hosts", result, "3x, 4", one[0] / three[0] >= 3 >= three[1] - 1)


def _three_workers(redis_url, hosts, count=900):
    loads = [Load(lambda *_: (0.25, False)) for _ in range(hosts)]
    with ExitStack() as stack:
        servers = [stack.enter_context(Server(host=f"127.0.0.{at + 1}")) for at in range(hosts)]
        for n in range(count):
            servers[n % hosts].routes[f"/{n}.png"] = loads[n % hosts].delaying(png(n, 1, 1))
        servers[0].routes["/"] = page(
            grid([f"{servers[n % hosts].url}/{n}.png" for n in range(count)])
        )
        store = stack.enter_context(tempfile.TemporaryDirectory())
        shared = {"GALLERY_REDIS_URL": redis_url, "CONCURRENT_REQUESTS_PER_DOMAIN": 4}
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(lambda _: crawl(servers[0], store, **shared), range(3)))
        agree(len(list(Path(store).rglob("*.png"))), count, "the number of pictures")
    times = [
        v.time for each in servers for v in each.visits if v.path in each.routes and v.path[1:]
    ]
    return max(times) - min(times), max(max(load.seen) for load in loads)
