"""Compiled code: the generated mechanism kernels and the vector arithmetic under them."""
