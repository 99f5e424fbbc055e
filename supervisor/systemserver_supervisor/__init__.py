"""Android's init, servicemanager and SystemServer, and the hosts that they run on."""
