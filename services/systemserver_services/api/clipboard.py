from systemserver_binder.binder import Binder, TokenSource


class Clipboard:
    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        pass
