"""Stage 2: the source of truth. All that was received, in one SQLite file kept across releases."""
