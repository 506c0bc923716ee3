"""Fitting the models on recorded sites, and scoring them. docs/contributing.md says how."""
