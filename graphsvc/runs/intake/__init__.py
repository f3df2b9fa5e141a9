"""Takes documents into the archive."""
