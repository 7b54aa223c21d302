"""Records, time histories and equations of motion."""
