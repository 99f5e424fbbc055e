"""Which lifecycle events always come in one order, and which race."""
