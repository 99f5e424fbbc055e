"""What a process is given: calls, identity, a disk and the trace. It knows no service.

Only `real` touches the operating system. Everything else runs on whatever `Platform` it is handed.
"""
