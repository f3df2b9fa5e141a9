"""Recognises a file by its content and splits it into records, without interpreting them."""
