"""The laws that every answer keeps, and the means to draw cases for them."""
