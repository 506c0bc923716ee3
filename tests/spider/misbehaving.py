"""A gallery whose server goes wrong in every way that we know of."""

import io
import socket
import struct

from PIL import Image

from demo.server import Reply
from demo.site import grid, page, png
from tests.support import in_turn


def reset(handler):
    handler.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    handler.connection.close()


def encoded(format):
    content = io.BytesIO()
    Image.effect_mandelbrot((64, 48), (-2, -1, 1, 1), 30).save(content, format)
    return content.getvalue()


def misbehaving_gallery(plain=0):
    """The routes; the bytes due by target name, in gallery order; and the reasons for the rest."""
    jpeg = encoded("JPEG")
    troubles = {
        "flaky.png": lambda body: in_turn(Reply("", 500), Reply("", 503), body),
        "reset.png": lambda body: in_turn(reset, body),
        "short.png": lambda body: in_turn(
            Reply(body[:30], 200, {"Content-Length": len(body)}), body
        ),
        "unannounced.png": lambda body: in_turn(
            *(Reply(part, 200, {"Content-Length": None}) for part in (body[:-9], body))
        ),
        "busy.png": lambda body: in_turn(Reply("", 429, {"Retry-After": 1}), body),
        "needs-referer.png": lambda body: (
            lambda handler: body if handler.headers["Referer"] else Reply("", 403)
        ),
        "hates-referer.png": lambda body: (
            lambda handler: Reply("", 403) if handler.headers["Referer"] else body
        ),
        "mislabelled.png": lambda body: Reply(body, 200, {"Content-Type": "text/html"}),
    }
    good = {name: png(name) for name in troubles}
    routes = {f"/{name}": trouble(good[name]) for name, trouble in troubles.items()}
    good |= {"get.php": jpeg, "moved.png": png("moved")}
    routes |= {
        "/get.php": jpeg,
        "/moved.png": Reply("", 302, {"Location": "/elsewhere"}),
        "/elsewhere": lambda handler: (
            good["moved.png"] if handler.headers["Referer"].endswith("/") else Reply("", 400)
        ),
    }
    bad = {
        "gone.png": (Reply("", 404), "HTTP 404"),
        "broken.png": (Reply("", 500), "HTTP 500"),
        "forbidden.png": (Reply("", 403), "HTTP 403"),
        "soft-404.png": (page('<img src="/sorry.png" width="800" height="600">'), "not a picture"),
        "empty.png": (b"", "an empty body"),
        "loop.png": (Reply("", 302, {"Location": "/loop.png"}), "max redirections"),
        "to-file.png": (Reply("", 302, {"Location": "file:///dev/null"}), "HTTP 302"),
        "always-short.png": (Reply(jpeg[:400], 200, {"Content-Length": len(jpeg)}), "cut short"),
        "always-cut.png": (Reply(jpeg[:400], 200, {"Content-Length": None}), "cut short"),
        "always-reset.png": (reset, "connection was lost"),
        "huge.png": (Reply(png(0), 200, {"Content-Length": 2**30}), "DOWNLOAD_MAXSIZE"),
        "private.png": (png("private"), "robots.txt"),
        "deep.html": ("<div>" * 3000, "nests elements deeper"),
        "text.html": (page("<p>Only words.</p>"), "no picture found"),
    }
    routes |= {f"/{name}": reply for name, (reply, _) in bad.items()}
    routes |= {"/robots.txt": "User-agent: *\nDisallow: /private", "/sorry.png": png("sorry")}

    first = [f"/{name}" for name in (*good, *bad)]
    good |= {f"{number}.png": png(number) for number in range(plain)}
    routes |= {f"/{number}.png": good[f"{number}.png"] for number in range(plain)}
    routes["/"] = page(grid(first, next_url="/page/2" if plain else None))
    second = page(grid([f"/{number}.png" for number in range(plain)]))
    routes["/page/2"] = in_turn(Reply("", 502), second)
    return routes, good, {name: reason for name, (_, reason) in bad.items()}
