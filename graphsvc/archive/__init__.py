"""The source of truth. All that was received, in one SQLite file kept across releases."""
