"""Strings in, clusters and distances out. Imports no Scrapy and no lxml, and does no I/O."""

from ._cluster import cluster
from ._levenshtein import levenshtein
from ._passages import compare_texts
from ._token_aware import TokenAwareDistance

__all__ = ["TokenAwareDistance", "cluster", "compare_texts", "levenshtein"]
