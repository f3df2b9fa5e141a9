"""Runs the work of public requests within limits on time, memory and concurrency."""
