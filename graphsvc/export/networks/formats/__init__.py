"""A module for each format that a network can be written in.

Each has `EXTENSION`, `MEDIA_TYPE` and `write(network)`, and is found by `network_formats`.
"""
