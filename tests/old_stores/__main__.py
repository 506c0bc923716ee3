import base64
import json
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

from redis import Redis

from demo.server import Server

from . import CHAPTERS, FOLDER, LARGER, SETTINGS, START, routes, series

KIND, PYTHON = sys.argv[1:]
HAS_ARCHIVES = KIND == "archives"


def record(is_killed, redis):
    served = series(CHAPTERS) if HAS_ARCHIVES else routes(LARGER)
    with Server(served) as site, tempfile.TemporaryDirectory() as store:
        settings = SETTINGS | ({"GALLERY_REDIS_URL": f"unix://{redis.path}"} if redis else {})
        command = [PYTHON, "-m", "scrapy", "gallery", START, "-d", store, *["--cbz"] * HAS_ARCHIVES]
        command += [f"-s{name}={value}" for name, value in settings.items()]
        if is_killed:
            for folder in ("medium", "full"):
                site.routes[f"{START}{folder}/3.jpg"] = lambda handler: crawl.kill()
        crawl = subprocess.Popen(command, cwd=store, env={"http_proxy": site.url})
        crawl.wait()
        files = {
            path.relative_to(store).as_posix(): base64.b64encode(path.read_bytes()).decode()
            for path in sorted(Path(store).rglob("*"))
            if path.suffix in (".jpg", ".cbz")
        }
        if redis:
            return {"files": files, "keys": {key: dump(redis, key) for key in sorted(redis.keys())}}
        database = sqlite3.connect(
            next(Path(store).rglob("ledger*.sqlite*")).with_suffix(".sqlite")
        )
        [version] = database.execute("PRAGMA user_version").fetchone()
        return {"files": files, "sql": [*database.iterdump(), f"PRAGMA user_version = {version};"]}


def dump(redis, key):
    read = {
        "string": redis.get,
        "hash": redis.hgetall,
        "list": lambda key: redis.lrange(key, 0, -1),
        "set": lambda key: sorted(redis.smembers(key)),
        "zset": lambda key: dict(redis.zrange(key, 0, -1, withscores=True)),
    }
    return {"type": redis.type(key), "value": read[redis.type(key)](key), "ttl": redis.ttl(key)}


with tempfile.TemporaryDirectory() as folder:
    path = f"{folder}/socket"
    command = ["redis-server", "--port", "0", "--unixsocket", path, "--save", ""]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        next(line for line in server.stdout if "ready to accept" in line.lower())
        client = Redis(unix_socket_path=path, decode_responses=True)
        client.path = path
        try:
            for kind, redis in (("sqlite", None), ("redis", client)):
                for end in ["finished"] if HAS_ARCHIVES else ["finished", "killed"]:
                    client.flushall()
                    text = json.dumps(record(end == "killed", redis), indent=1)
                    (FOLDER / f"{KIND}-{kind}-{end}.json").write_text(text + "\n")
        finally:
            server.kill()
