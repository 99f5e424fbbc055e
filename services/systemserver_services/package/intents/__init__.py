"""Where intents go, within a user and across its profiles."""
