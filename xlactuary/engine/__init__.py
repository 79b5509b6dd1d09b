"""Formulas and workbooks, calculated without Excel."""
