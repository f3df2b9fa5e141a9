"""Finds the organisations of ROR that an affiliation or a funder's name stands for."""
