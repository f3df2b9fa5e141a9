"""A module for each format that references can be downloaded in.

Each has `FORMAT` and `write(references)`, and is found by `citations/downloads.py`.
"""
