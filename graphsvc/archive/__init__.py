"""Stage 2: the truth. Everything that was received, in one SQLite file that outlives releases."""
