"""The part of `activity` that runs apps: their processes, components and providers."""
