"""Writes, publishes, opens and removes a snapshot's stores as one unit, whatever they hold."""
