"""Manifests and collections of the IIIF Presentation API, versions 2 and 3."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from .document import Document
from .mentions import Variant

_CONTEXT = "/api/presentation/"
_LARGEST = 10**6


class Member(NamedTuple):
    """A canvas's picture, or else a collection's link."""

    label: str
    variants: list[Variant]
    link: str = ""


class Manifest(NamedTuple):
    label: str
    members: list[Member]


def manifest_of(document: Document) -> Manifest | None:
    if _CONTEXT not in document.data.replace("\\/", "/"):
        return None
    try:
        root = json.loads(document.data, strict=False)
    except (ValueError, RecursionError):
        return None
    if not isinstance(root, dict) or _type(root) not in ("Manifest", "Collection"):
        return None
    if _type(root) == "Collection":
        members = [
            Member(_label(part), [], url)
            for part in _parts(root, "items", "collections", "manifests", "members")
            if (url := _id(part) and document.resolve(_id(part)))
        ]
    else:
        sequences = _parts(root, "sequences")[:1] or [root]
        members = [
            Member(_label(canvas), variants)
            for canvas in _parts(sequences[0], "canvases", "items")
            for image in _images(canvas)
            if (variants := _variants(document, image))
        ]
    return Manifest(_label(root), members)


def _parts(resource: dict[str, Any], *keys: str) -> list[dict[str, Any]]:
    values = [resource.get(key) for key in keys]
    parts = [part for value in values for part in (value if isinstance(value, list) else [value])]
    return [part for part in parts if isinstance(part, dict)]


def _type(resource: dict[str, Any]) -> str:
    return str(resource.get("type") or resource.get("@type")).rpartition(":")[2]


def _id(resource: dict[str, Any]) -> str:
    return str(resource.get("id") or resource.get("@id") or "")


def _label(resource: dict[str, Any]) -> str:
    label = resource.get("label")
    while label and isinstance(label, (dict, list)):
        first = next(iter(label))
        label = first if isinstance(label, list) else label.get("@value") or label[first]
    return label if isinstance(label, str) else ""


def _images(canvas: dict[str, Any]) -> Iterator[dict[str, Any]]:
    pages = _parts(canvas, "items")
    for annotation in _parts(canvas, "images") + [a for p in pages for a in _parts(p, "items")]:
        for body in _parts(annotation, "body", "resource"):
            choices = _parts(body, "default", "items", "item") if _type(body) == "Choice" else []
            yield from choices or [body]


def _variants(document: Document, image: dict[str, Any]) -> list[Variant]:
    """Return the variants of a IIIF image.

    Version 3 of the Image API calls the whole picture `max`, and the earlier ones `full`.
    """
    named = {}
    for service in _parts(image, "service")[:1]:
        sizes = ["max"] if _type(service) == "ImageService3" else ["full", "max"]
        for size in sizes if _id(service) else ():
            named[f"iiif {size}"] = f"{_id(service).rstrip('/')}/full/{size}/0/default.jpg"
    named["iiif body"] = _id(image)
    urls = {
        url: source for source, href in named.items() if href and (url := document.resolve(href))
    }
    return [Variant(source, url, _LARGEST - at) for at, (url, source) in enumerate(urls.items())]
