"""SPARQL's operators, functions and aggregates on RDF terms, as SPARQL 1.1 and XPath define them.

The evaluator calls them for each row. The compiler calls them on constants, and its SQL must give
what they give.
"""
