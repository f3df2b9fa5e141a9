"""Decides which names are one person, which items one work, and which venues one series.

It is plain functions over values. `pipeline/linker.py` feeds them from the catalog.
"""
