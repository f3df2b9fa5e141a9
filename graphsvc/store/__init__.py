"""Snapshots with their four stores, and the one way to read a node."""
