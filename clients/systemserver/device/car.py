from systemserver.device.connection import Connection


class Car:
    def __init__(self, connection: Connection) -> None:
        pass
