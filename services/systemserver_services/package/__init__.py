"""Android's PackageManagerService: which packages each user has.

Clients use its parsers, and should not pay for importing the service with them.
"""
