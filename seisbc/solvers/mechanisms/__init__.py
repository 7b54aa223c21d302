"""Upper bounds, by searching the shapes of the papers' mechanisms."""
