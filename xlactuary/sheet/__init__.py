"""Running a call: binding, broadcasting, errors and the function registry."""
