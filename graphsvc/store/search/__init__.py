"""Text search: the index that is published with each snapshot, and the queries on it."""
