"""The ways to find the load at which a case collapses."""
