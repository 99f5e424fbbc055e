"""Making a device's directory from a copy of a real device's `/data/system/users`."""
