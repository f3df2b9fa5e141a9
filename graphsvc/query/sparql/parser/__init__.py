"""The text of a query to its algebra, by the grammar and section 18.2 of SPARQL 1.1.

It also reads the additions of SPARQL 1.2, and LATERAL. Each module builds on the one before it:
`tokens`, `terms`, `triples`, `expressions`, `groups` and `queries`.
"""
