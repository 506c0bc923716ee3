"""A store in an S3 bucket, reached with Scrapy's AWS settings."""

import hashlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO

from platformdirs import user_state_path
from scrapy.settings import BaseSettings

from .entry import StoreError
from .store import OWN_FOLDER

try:
    import boto3
    from boto3.exceptions import Boto3Error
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
        with self._reporting():
            self._client = boto3.client(
                "s3",
                aws_access_key_id=settings["AWS_ACCESS_KEY_ID"],
                aws_secret_access_key=settings["AWS_SECRET_ACCESS_KEY"],
                aws_session_token=settings["AWS_SESSION_TOKEN"],
                endpoint_url=settings["AWS_ENDPOINT_URL"],
                region_name=settings["AWS_REGION_NAME"],
                use_ssl=settings["AWS_USE_SSL"] is None or settings.getbool("AWS_USE_SSL"),
                verify={"True": True, "False": False}.get(verify, verify),
            )

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (BotoCoreError, ClientError, Boto3Error, ValueError) as error:
            raise StoreError(f"cannot use the store {self.location}: {error}") from error

    def prepare(self) -> None:
        self.write(f"{OWN_FOLDER}/writable", b"", "text/plain")

    def size_of(self, path: str) -> int | None:
        with self._reporting():
            try:
                found = self._client.head_object(Bucket=self._bucket, Key=self._prefix + path)
            except ClientError as error:
                if error.response["Error"]["Code"] in ("403", "404"):
                    return None
                raise
        return int(found["ContentLength"])

    @contextmanager
    def open(self, path: str) -> Iterator[IO[bytes]]:
        with self._reporting():
            found = self._client.get_object(Bucket=self._bucket, Key=self._prefix + path)
            with closing(found["Body"]) as body:
                yield body

    def write(self, path: str, content: bytes | Path, media_type: str, modified: float = 0) -> None:
        """S3 sets an object's time itself, so ours goes in its metadata, as rclone keeps it."""
        key, metadata = self._prefix + path, {"mtime": str(int(modified))} if modified else {}
        extra = {"ContentType": media_type, "Metadata": metadata}
        with self._reporting():
            if isinstance(content, Path):
                self._client.upload_file(str(content), self._bucket, key, extra)
                content.unlink()
            else:
                self._client.put_object(Bucket=self._bucket, Key=key, Body=content, **extra)

    def delete(self, path: str) -> None:
        with self._reporting():
            self._client.delete_object(Bucket=self._bucket, Key=self._prefix + path)
