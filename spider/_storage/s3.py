"""A store in an S3 bucket, reached with Scrapy's AWS settings."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from io import BytesIO
from mimetypes import guess_type
from pathlib import Path
from typing import IO, Any

from platformdirs import user_state_path
from scrapy.settings import BaseSettings

from .._proxies import proxies_of, proxy_for
from .entry import StoreError
from .store import OWN_FOLDER

try:
    import boto3
    from boto3.exceptions import Boto3Error
    from botocore.config import Config
    from botocore.exceptions import BotoCoreError, ClientError
except ImportError as error:
    raise StoreError("an s3:// store needs boto3: install scrapy-gallery's [s3] extra") from error


class S3Store:
    is_remote = True

    def __init__(self, location: str, settings: BaseSettings) -> None:
        self.location = location.rstrip("/")
        self._bucket, _, self._prefix = f"{self.location}/".removeprefix("s3://").partition("/")
        identity = f"{settings['AWS_ENDPOINT_URL']} {self.location}".encode()
        name = hashlib.sha256(identity).hexdigest()[:16]
        self.state_folder = user_state_path("scrapy-gallery") / name
        verify = settings["AWS_VERIFY"]
        self._unseen: set[str] = set()  # S3 says 403 of an absent key too, to one who may not list
        with self._reporting():
            connect = partial(
                boto3.client,
                "s3",
                aws_access_key_id=settings["AWS_ACCESS_KEY_ID"],
                aws_secret_access_key=settings["AWS_SECRET_ACCESS_KEY"],
                aws_session_token=settings["AWS_SESSION_TOKEN"],
                endpoint_url=settings["AWS_ENDPOINT_URL"],
                region_name=settings["AWS_REGION_NAME"],
                use_ssl=settings["AWS_USE_SSL"] is None or settings.getbool("AWS_USE_SSL"),
                verify={"True": True, "False": False}.get(verify, verify),
            )
            self._client = connect()
            if proxy := proxy_for(proxies_of(settings), self._client.meta.endpoint_url):
                if proxy.startswith("socks"):
                    raise ValueError("S3 cannot go through a SOCKS proxy; exempt it in NO_PROXY")
                self._client = connect(config=Config(proxies={"http": proxy, "https": proxy}))

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (BotoCoreError, ClientError, Boto3Error, ValueError) as error:
            raise StoreError(f"cannot use the store {self.location}: {error}") from error

    def prepare(self) -> None:
        self.write(f"{OWN_FOLDER}/writable", b"", "text/plain")
        if self.size_of(f"{OWN_FOLDER}/writable") is None:
            raise StoreError(
                f"cannot read from the store {self.location}, so cannot tell what would be "
                "overwritten; the key needs s3:GetObject there"
            )

    def size_of(self, path: str) -> int | None:
        return int(found["ContentLength"]) if (found := self._head(path)) else None

    def stamp_of(self, path: str) -> str:
        return (
            f"{found['ContentLength']} {found.get('ETag')}" if (found := self._head(path)) else ""
        )

    def _head(self, path: str) -> dict[str, Any] | None:
        with self._reporting():
            try:
                return dict(self._client.head_object(Bucket=self._bucket, Key=self._prefix + path))
            except ClientError as error:
                if error.response["Error"]["Code"] == "403":
                    self._unseen.add(path)
                if error.response["Error"]["Code"] in ("403", "404"):
                    return None
                raise

    @contextmanager
    def open(self, path: str) -> Iterator[IO[bytes]]:
        with self._reporting():
            found = self._client.get_object(Bucket=self._bucket, Key=self._prefix + path)
            with closing(found["Body"]) as body:
                yield body

    def write(self, path: str, content: bytes | Path, media_type: str, modified: float = 0) -> None:
        """Upload a file.

        S3 sets an object's time itself, so ours goes in its metadata, as rclone keeps it.
        """
        key, metadata = self._prefix + path, {"mtime": str(int(modified))} if modified else {}
        extra = {"ContentType": media_type, "Metadata": metadata}
        put = partial(self._client.put_object, Bucket=self._bucket, Key=key, **extra)
        with self._reporting():
            if path in self._unseen:
                self._put_if_absent(path, content, put)
            elif isinstance(content, Path):
                self._client.upload_file(str(content), self._bucket, key, extra)
            else:
                put(Body=content)
        if isinstance(content, Path):
            content.unlink()

    def _put_if_absent(self, path: str, content: bytes | Path, put: Callable[..., object]) -> None:
        try:
            with content.open("rb") if isinstance(content, Path) else BytesIO(content) as body:
                put(Body=body, IfNoneMatch="*")
        except ClientError as error:
            if error.response["ResponseMetadata"]["HTTPStatusCode"] not in (409, 412):
                raise
            if self.size_of(path) is None:  # else another worker has just written it
                raise ValueError(f"{path} is there, and the key may not read it") from None
        self._unseen.discard(path)

    def link(self, path: str, original: str) -> None:
        with self.open(original) as file:
            self.write(path, file.read(), guess_type(path)[0] or "application/octet-stream")

    def move(self, path: str, to: str) -> None:
        with self._reporting():
            source = {"Bucket": self._bucket, "Key": self._prefix + path}
            self._client.copy(source, self._bucket, self._prefix + to)
        self.delete(path)

    def delete(self, path: str) -> None:
        with self._reporting():
            self._client.delete_object(Bucket=self._bucket, Key=self._prefix + path)
