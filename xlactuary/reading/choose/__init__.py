"""Step 2: the formula's words against that evidence."""
