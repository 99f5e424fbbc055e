"""adbd: the device's side of the adb protocol, over TCP on loopback."""
