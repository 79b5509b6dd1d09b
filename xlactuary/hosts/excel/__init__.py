"""The Excel add-in: its VBA, its file, its installation and its check-up."""
