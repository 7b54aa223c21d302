"""A primal–dual interior-point method that eliminates the stresses point by point."""
