"""What runs in an app's process: Android's ActivityThread, and the classes that handlers extend."""
