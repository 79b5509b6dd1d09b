"""The spreadsheets that call our functions."""
