"""Choosing a page's targets: signatures, greedy clusters, evidence and the ranking."""
