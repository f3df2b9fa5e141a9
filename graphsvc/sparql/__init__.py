"""Runs queries: in bounded worker processes on a snapshot, or at a remote endpoint."""
