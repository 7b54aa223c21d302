"""The checks of fields in three dimensions."""
