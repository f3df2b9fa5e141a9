"""The partners, their repositories, and which of them an item belongs to."""
