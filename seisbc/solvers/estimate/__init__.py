"""The estimate for a rectangle or a circle on any ground, from plane solutions."""
