"""The network, and the kinds of source."""
