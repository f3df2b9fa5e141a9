"""Suggests JEL codes for items that state none, learning from those that do."""
