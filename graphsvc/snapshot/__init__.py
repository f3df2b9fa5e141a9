"""Drafts, publishes, opens and retires the stores together, without knowing what they hold."""
