"""One module for each question. All of them are the same search with different loads."""
