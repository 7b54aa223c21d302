"""Compute the cases in chunks, save them, and write the results."""
