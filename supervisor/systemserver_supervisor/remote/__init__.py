"""The host whose services run on other machines, where something else starts them."""

# Sets gRPC's environment, which must happen before anything imports gRPC.
import systemserver_binder.real  # noqa: F401
