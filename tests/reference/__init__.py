"""Routes to the answers that share no search, vector code or integral with the package."""
