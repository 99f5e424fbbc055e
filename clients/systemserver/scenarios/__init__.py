"""Scenarios: finding one by name, the built-in ones, and running one on either host."""
