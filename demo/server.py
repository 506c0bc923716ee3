"""A loopback web server that answers from a dictionary."""

import sys
import threading
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Reply:
    body: bytes | str = b""
    status: int = 200
    headers: dict = field(default_factory=dict)  # None as a value leaves a header out


@dataclass
class Visit:
    path: str
    headers: object
    time: float


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.visits.append(Visit(self.path, self.headers, time.monotonic()))
        reply = self.server.routes.get(self.path, Reply("Not found", 404))
        reply = reply(self) if callable(reply) else reply
        if reply is None:
            self.close_connection = True
            return
        reply = reply if isinstance(reply, Reply) else Reply(reply)
        is_text = isinstance(reply.body, str)
        body = reply.body.encode() if is_text else reply.body
        headers = {
            "Content-Type": "text/html; charset=utf-8" if is_text else "image/png",
            "Content-Length": len(body),
            **reply.headers,
        }
        self.close_connection = headers["Content-Length"] != len(body)
        self.send_response(reply.status)
        for name, value in headers.items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


class Server(ThreadingHTTPServer):
    """`routes` maps a path to text, bytes, a Reply, or a function of the handler that gives one."""

    request_queue_size = 128

    def __init__(self, routes=(), host="127.0.0.1", port=0, tls=None):
        super().__init__((host, port), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.routes, self.visits = dict(routes), []
        self.url = f"{'https' if tls else 'http'}://{host}:{self.server_port}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        if not isinstance(sys.exc_info()[1], OSError):
            super().handle_error(request, client_address)

    def visits_to(self, path):
        return [visit for visit in self.visits if visit.path == path]
