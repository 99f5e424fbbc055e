"""The platform of an operating-system process: gRPC, files and the real clock."""

import os

# gRPC reads these once, when it is imported. Its fork handlers must stay off because the zygote
# forks with gRPC loaded, and its own log lines would only repeat the errors that we report.
os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"
os.environ.setdefault("GRPC_VERBOSITY", "NONE")
