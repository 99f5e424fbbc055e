"""The simulated host: virtual time, seeded links and task order, and a disk in memory."""
