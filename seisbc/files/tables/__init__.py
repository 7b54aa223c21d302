"""Tables as columns, and their formats."""
