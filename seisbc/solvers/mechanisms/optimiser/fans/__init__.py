"""The search over a multiblock fan, whose many angles fill the lanes of one case at a time."""
