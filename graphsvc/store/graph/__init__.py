"""A published graph as readers see it: nodes, their works, and their neighbourhoods."""
