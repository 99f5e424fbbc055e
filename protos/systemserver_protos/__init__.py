"""Contracts: one `.proto` for each service, and the code generated from them."""
