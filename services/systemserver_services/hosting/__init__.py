"""What runs a service that is written against the public API."""
