"""`graphsvc fulltext`: open files in, their text out."""
