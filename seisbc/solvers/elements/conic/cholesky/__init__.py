"""A multifrontal Cholesky factorisation, for matrices that are sums of small dense ones."""
