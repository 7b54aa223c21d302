"""The compiled search: Nelder–Mead from several starts, then a trust region, in lockstep."""
