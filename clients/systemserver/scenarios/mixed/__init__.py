"""`mixed`: concurrent clients, with slow and dying observers and receivers, picked by the seed.

`workload` turns a seed into operations, `player` runs each as one of `moves`, and `expectations`
compares what the clients were told with the settled device.
"""
