"""Step 3: checking and converting what was chosen."""
