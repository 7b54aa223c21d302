"""Small tools that know nothing of footings."""
