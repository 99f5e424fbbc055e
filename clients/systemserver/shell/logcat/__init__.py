"""`logcat`, which is a reader of the trace."""
