"""The design codes' formulas."""
