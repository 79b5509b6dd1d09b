"""Files in and out: text, spreadsheets and Office packages."""
