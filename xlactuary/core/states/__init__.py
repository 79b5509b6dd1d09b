"""Markov models of states: disability with recovery, care, widowhood."""
