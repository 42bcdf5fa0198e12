"""Numbers, bits and polynomials as people type them, and tables as programs save them."""
