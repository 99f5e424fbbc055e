"""What each operation of a workload does. Its `do` is the name of a method, with hyphens."""
