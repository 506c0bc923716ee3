"""A store in an S3 bucket, reached with Scrapy's AWS settings."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager

from platformdirs import user_state_path
from scrapy.settings import BaseSettings

from .entry import StoreError
from .store import OWN_FOLDER

try:
    import boto3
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
        except (BotoCoreError, ClientError, ValueError) as error:
            raise StoreError(f"cannot use the store {self.location}: {error}") from error

    def prepare(self) -> None:
        self.write(f"{OWN_FOLDER}/writable", b"", "text/plain")

    def clear_partial(self, alone: bool) -> None:
        """S3 keeps nothing of an upload that did not finish."""

    def size_of(self, path: str) -> int | None:
        with self._reporting():
            try:
                found = self._client.head_object(Bucket=self._bucket, Key=self._prefix + path)
            except ClientError as error:
                if error.response["Error"]["Code"] in ("403", "404"):
                    return None
                raise
        return int(found["ContentLength"])

    def write(self, path: str, content: bytes, media_type: str) -> None:
        with self._reporting():
            self._client.put_object(
                Bucket=self._bucket, Key=self._prefix + path, Body=content, ContentType=media_type
            )
