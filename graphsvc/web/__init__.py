"""The HTTP face. It reads snapshots and never writes."""
