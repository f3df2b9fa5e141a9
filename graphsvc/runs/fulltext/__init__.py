"""`graphsvc fulltext`: downloads open-access files and extracts their text."""
