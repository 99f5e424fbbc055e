from systemserver.device.device import Device

THEME: dict[str, float] = {}


class JobMoves:
    def __init__(self, device: Device) -> None:
        self._device = device
