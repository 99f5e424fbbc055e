"""Who works for a scheduler, and whether they may work for us."""

import sys
import time
from typing import NoReturn

from distributed import Client

from systemserver.chaos.build import build_id
from systemserver.chaos.plan import CampaignError
from systemserver.configuration import ConfigError

REFRESH_EVERY_S = 1.0
ANSWER_TIMEOUT_S = 60.0
# Long enough for an orchestrator to start some.
NO_WORKERS_TIMEOUT_S = 300.0


class Workers:
    def __init__(self, client: Client, address: str) -> None:
        self.build = build_id()
        self._client = client
        self._address = address
        self._threads: dict[str, int] = {}
        self._refreshed_at = -REFRESH_EVERY_S
        self._none_since: float | None = None

    @property
    def slots(self) -> int:
        """At least one, because a cluster that scales itself starts workers only for tasks."""
        return max(sum(self._threads.values()), 1)

    def refresh(self) -> None:
        if time.monotonic() - self._refreshed_at < REFRESH_EVERY_S:
            return
        known, self._threads = self._threads, self._ask_for_threads()
        self._refreshed_at = time.monotonic()
        self._check_builds_of([worker for worker in self._threads if worker not in known])
        if self._threads:
            self._none_since = None
        else:
            self._wait_for_some()

    def check_builds(self) -> None:
        self._check_builds_of(list(self._ask_for_threads()))

    def _ask_for_threads(self) -> dict[str, int]:
        return dict(self._client.nthreads(callback_timeout=ANSWER_TIMEOUT_S))  # type: ignore[no-untyped-call]

    def _check_builds_of(self, workers: list[str]) -> None:
        """A worker that does not answer is let be, because each batch checks the build again."""
        if not workers:
            return
        try:
            answers = self._client.run(
                build_id, workers=workers, on_error="return", callback_timeout=ANSWER_TIMEOUT_S
            )
        except TimeoutError:
            return
        for worker, answer in sorted(answers.items()):
            # Dask sends the failure to unpickle a function as a plain Exception.
            if "No module named" in str(answer):
                self._refuse(worker, f"cannot import systemserver ({answer})")
            if isinstance(answer, str) and answer != self.build:
                self._refuse(worker, f"has systemserver {answer}")

    def _refuse(self, worker: str, reason: str) -> NoReturn:
        raise ConfigError(
            f"refusing the worker {worker}: it {reason}, and this is version {self.build}; "
            "install the same there or stop it, and run this again"
        )

    def _wait_for_some(self) -> None:
        if self._none_since is None:
            self._none_since = time.monotonic()
            print(
                f"{self._address} has no workers. Waiting up to {NO_WORKERS_TIMEOUT_S:g} s.",
                file=sys.stderr,
            )
        if time.monotonic() - self._none_since >= NO_WORKERS_TIMEOUT_S:
            raise CampaignError(
                f"{self._address} had no workers for {NO_WORKERS_TIMEOUT_S:g} s; "
                f"start some with `dask worker {self._address}`, and run this again"
            )
