"""Checks what the operator asks for against the graph, and logs it as decisions."""
