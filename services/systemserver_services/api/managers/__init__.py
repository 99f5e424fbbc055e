"""Android's manager classes: the typed clients that a `Device` and an app's context share."""
