"""Brings the published graph up to date with the archive."""
