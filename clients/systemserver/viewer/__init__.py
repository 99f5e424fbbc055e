"""A trace as a page: its operations, a sequence diagram, and each user's state over time."""
