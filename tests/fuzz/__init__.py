"""Seeded fuzzers. The test suite runs a few rounds of each; run.sh runs many, under a sanitizer."""
