"""Decides which names are one person, which items one work, and which venues one series.

The package is plain functions over values. `runs/publishing/linker.py` feeds them.
"""
