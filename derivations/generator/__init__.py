"""From derivations to kernel source: objective, then tape, then listing, then module."""
