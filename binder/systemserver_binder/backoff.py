"""The pauses between attempts at something that another process's recovery will make possible."""

import anyio

from systemserver_binder.work import waiting_for

FIRST_PAUSE_S = 0.005
LONGEST_PAUSE_S = 1.0


class Backoff:
    def __init__(self) -> None:
        self._pause_s = FIRST_PAUSE_S

    async def pause(self, error: str) -> None:
        with waiting_for(f"another try after {error}"):
            await anyio.sleep(self._pause_s)
        self._pause_s = min(self._pause_s * 2, LONGEST_PAUSE_S)

    def reset(self) -> None:
        self._pause_s = FIRST_PAUSE_S
