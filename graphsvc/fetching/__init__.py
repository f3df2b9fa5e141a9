"""The network: one guarded client, and the protocols that are spoken through it."""
