"""Parses a query, chooses an engine, and runs it within limits. It knows no vocabulary."""
