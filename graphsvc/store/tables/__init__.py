"""A graph as two tables in DuckDB, for queries that read much of it. It knows no vocabulary."""
