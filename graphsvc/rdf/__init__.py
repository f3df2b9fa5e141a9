"""IRIs, terms and statements as plain values, and the table of node kinds. No input or output."""
