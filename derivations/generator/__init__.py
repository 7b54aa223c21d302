"""From derivations to kernel source: objective, tape, differentiation, listing, modules."""
