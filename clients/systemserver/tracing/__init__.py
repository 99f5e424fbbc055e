"""Reading the trace. Logcat, the checker and the viewers all begin here."""
