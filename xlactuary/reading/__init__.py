"""From a range or a published file to a table, in three steps: survey, choose, build."""
