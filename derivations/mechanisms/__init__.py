"""One file for each family of velocity fields."""
