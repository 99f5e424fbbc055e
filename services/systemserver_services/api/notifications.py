from systemserver_binder.binder import Binder, TokenSource


class Notifications:
    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        pass
