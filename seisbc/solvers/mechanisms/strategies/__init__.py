"""Search a mechanism by any optimiser, as a plain problem."""
