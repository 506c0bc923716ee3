import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from importlib.util import find_spec

import pytest
from hypothesis import HealthCheck, settings

from demo.server import Server
from tests.support import Crawler, need

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_xdist_auto_num_workers():
    return (os.cpu_count() or 1) + 1  # many tests mostly wait


@pytest.fixture
def serve():
    """Start loopback servers that stop with the test."""
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(Server(*arguments, **options))


@pytest.fixture
def crawler(tmp_path):
    crawler = Crawler(tmp_path)
    yield crawler
    for process in crawler.processes:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def chromium():
    need("scrapy_playwright", found=find_spec("scrapy_playwright"))
    return need("chromium", found=shutil.which("chromium"))


@pytest.fixture
def tab(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium).new_page()


@pytest.fixture
def redis(tmp_path):
    need("scrapy_redis", found=find_spec("scrapy_redis"))
    program = need("redis-server", found=shutil.which("redis-server"))
    from redis import Redis

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [program, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        assert any("Ready to accept" in line for line in server.stdout)
        client = Redis("127.0.0.1", port)
        client.server = server
        client.settings = {
            "GALLERY_REDIS_URL": f"redis://127.0.0.1:{port}",
            "GALLERY_REDIS_LEASE": 3,
        }
        yield client
        server.kill()


@pytest.fixture
def bucket():
    need("moto", found=find_spec("moto"))
    import boto3
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = "http://{}:{}".format(*server.get_host_and_port())
    login = {"aws_access_key_id": "test", "aws_secret_access_key": "test"}
    s3 = boto3.resource("s3", endpoint_url=endpoint, region_name="us-east-1", **login)
    name = f"bucket-{time.monotonic_ns()}"
    settings = {key.upper(): value for key, value in login.items()}
    settings |= {"AWS_ENDPOINT_URL": endpoint, "GALLERY_STORE": f"s3://{name}/saved"}
    yield s3.create_bucket(Bucket=name), settings
    server.stop()
