"""What we talk about, as plain values: items, names, statements, IRIs and kinds of node."""
