"""Disk, clock and processes. It knows nothing of publications."""
