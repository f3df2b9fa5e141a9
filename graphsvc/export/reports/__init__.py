"""An institution's or a department's report: a table for each query, and the files made of them."""
