"""A running device, as a program sees it."""
