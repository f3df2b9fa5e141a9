"""SPARQL on this service's own graph: its prefixes, its text search and its named queries."""
