"""A CSV exporter under which a page's text cannot become a spreadsheet's formula."""

from collections.abc import Mapping
from typing import Any

from scrapy.exporters import CsvItemExporter

_STARTS_A_FORMULA = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


class TextCsvExporter(CsvItemExporter):
    def serialize_field(self, field: Mapping[str, Any], name: str, value: Any) -> Any:
        value = super().serialize_field(field, name, value)
        if isinstance(value, str) and value.lstrip().startswith(_STARTS_A_FORMULA):
            return f"'{value}"
        return value
