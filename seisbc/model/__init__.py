"""What is asked and what is answered: keywords, cases, results and statuses."""
