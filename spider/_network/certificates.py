"""Authorities to trust where OpenSSL has none, as on Windows and macOS."""

import os
import ssl
import sys
from pathlib import Path

import certifi


def ensure_authorities() -> None:
    """Point OpenSSL to a store of certificate authorities.

    Scrapy's handlers take no store of ours, but each of their OpenSSLs reads this variable.
    """
    paths = ssl.get_default_verify_paths()
    has_file = bool(paths.cafile) and Path(paths.cafile).stat().st_size > 0
    has_folder = bool(paths.capath) and any(Path(paths.capath).glob("*.0"))
    if not (has_file or has_folder):
        os.environ["SSL_CERT_FILE"] = certifi.where()
    elif sys.platform != "linux" and has_file:  # pyOpenSSL finds the system's on Linux only
        os.environ.setdefault("SSL_CERT_FILE", paths.cafile)
