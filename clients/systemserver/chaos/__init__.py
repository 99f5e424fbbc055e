"""Trying to break the device: seeded campaigns, sweeps, shrinking and replay."""
