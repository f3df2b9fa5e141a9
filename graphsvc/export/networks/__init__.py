"""Collaboration networks, drawn from a snapshot and measured with igraph."""
