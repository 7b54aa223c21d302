"""The fields of a solved case, in the axes and units of its user."""
