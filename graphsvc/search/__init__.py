"""Text search: the index that is published with each snapshot, and what is asked of it."""
