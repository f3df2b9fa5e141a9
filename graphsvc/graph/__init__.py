"""Stage 5: triples, and the immutable snapshots that hold them. All of it can be made again."""
