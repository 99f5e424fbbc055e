"""One subpackage for each service, and `api`, which is all that they know of each other."""
