"""Step 1: what a range holds, and the evidence for each column."""
