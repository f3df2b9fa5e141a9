"""Answers a query row by row, from the indexes of the Oxigraph store.

That is the quickest way to answer a look-up, and it can answer any query at all.
"""
