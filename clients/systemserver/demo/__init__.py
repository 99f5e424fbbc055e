"""`systemserver demo`: the product on one screen."""

from systemserver.demo.tour import main

__all__ = ["main"]
