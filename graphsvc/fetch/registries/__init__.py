"""Asks Crossref and OpenAlex about publications."""
