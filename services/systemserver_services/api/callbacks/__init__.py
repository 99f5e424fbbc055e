"""Calls that go from a service back to its clients: observers, receivers and listeners."""
