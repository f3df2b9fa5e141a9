"""Drives the stages: takes documents into the archive, and publishes what has changed."""
