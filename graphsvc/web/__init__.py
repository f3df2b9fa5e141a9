"""The web service. It reads snapshots and never changes them."""
