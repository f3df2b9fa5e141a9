"""Stage 1: bytes in, XML records and Admin files out. Nothing here knows what a record means."""
