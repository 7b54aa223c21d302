"""Read or draw a sweep's cases."""
