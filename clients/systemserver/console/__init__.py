"""The live console of `up --web`: a client of `Device` that serves a page."""
