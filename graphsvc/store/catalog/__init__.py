"""A snapshot's SQLite file: the writer's bookkeeping, and each item's description.

Its SQL and its table names stay in this package. `Catalog` writes, and `CatalogReader` reads.
"""
