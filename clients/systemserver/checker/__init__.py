"""Judges a trace by its rules. It imports no service code, and knows the services only by trace."""
