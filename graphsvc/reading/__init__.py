"""Recognises a file by its content and cuts it into records, without knowing what they mean."""
