"""The host whose services are operating-system processes, forked from a zygote."""

# Sets gRPC's environment, which must happen before anything imports gRPC.
import systemserver_binder.real  # noqa: F401
