"""Copies of the data elsewhere: exports, backups, replicas and other stores."""
