"""Work for the public, within limits of time, memory and concurrency."""
