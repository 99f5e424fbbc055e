"""Running cases through a Dask scheduler."""

import itertools
import logging
import math
import operator
import pickle
import pkgutil
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Generic
from uuid import uuid4

from dask.task_spec import Task
from distributed import Client, Future, wait

from systemserver.chaos.case import Case
from systemserver.chaos.cluster.parcel import Parcel
from systemserver.chaos.cluster.task import run_batch
from systemserver.chaos.cluster.workers import REFRESH_EVERY_S, Workers
from systemserver.chaos.plan import CampaignError, NumberedCase, Results, ResultT
from systemserver.configuration import ConfigError

CONNECT_TIMEOUT_S = 10.0
FETCH_TIMEOUT_S = 30.0
# Either takes about half a minute, beside which the start of its process is little.
SIMULATED_BATCH_MAX = 100
REAL_BATCH_MAX = 10
SUBMITTED_PER_SLOT = 2
# A short campaign is cut finer, so that every slot has work until near its end.
BATCHES_PER_SLOT_MIN = 2
# Dask itself runs a lost worker's batches again. This is for a batch that comes back as an error.
ATTEMPTS_MAX = 3


@dataclass(frozen=True)
class Cluster:
    address: str
    parcel: Parcel
    real: bool

    def run_all(
        self, work: Callable[[Case], ResultT], cases: Iterator[NumberedCase], count: int
    ) -> Results[ResultT]:
        """Closing it drops the batches that have not begun."""
        with self._session() as client:
            workers = Workers(client, self.address)
            batches = _Batches(client, workers, work, self.parcel)
            try:
                while True:
                    workers.refresh()
                    size = self._batch_size(count, workers.slots)
                    batches.top_up(cases, size)
                    if not batches.under_way:
                        return
                    yield from batches.collect()
            except (OSError, CancelledError) as error:
                raise CampaignError(
                    f"lost the scheduler {self.address}; run this again to resume"
                ) from error

    @contextmanager
    def _session(self) -> Iterator[Client]:
        # It would log a lost scheduler with a traceback, and we report that ourselves.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        client = self._connect()
        try:
            yield client
        finally:
            # A scheduler that is silent cannot be told goodbye.
            with suppress(TimeoutError):
                client.close(CONNECT_TIMEOUT_S)  # type: ignore[no-untyped-call]

    def _connect(self) -> Client:
        try:
            return Client(self.address, timeout=CONNECT_TIMEOUT_S)  # type: ignore[no-untyped-call]
        except (ValueError, TypeError, RuntimeError) as error:
            raise ConfigError(
                f"cannot use the scheduler {self.address!r}: {error}; write tcp://HOST:PORT, or "
                "tls://HOST:PORT with certificates in Dask's `distributed.comm.tls`"
            ) from None
        except OSError as error:
            reason = str(error.__cause__ or error) or "no connection"
            raise CampaignError(
                f"cannot reach the scheduler {self.address} in {CONNECT_TIMEOUT_S:g} s: "
                f"{reason}; check the address, and that it runs"
            ) from None

    def _batch_size(self, count: int, slots: int) -> int:
        most = REAL_BATCH_MAX if self.real else SIMULATED_BATCH_MAX
        return min(most, math.ceil(count / (slots * BATCHES_PER_SLOT_MIN)))


@dataclass(frozen=True)
class _Batch:
    cases: list[NumberedCase]
    attempt: int = 1


class _Batches(Generic[ResultT]):
    def __init__(
        self, client: Client, workers: Workers, work: Callable[[Case], ResultT], parcel: Parcel
    ) -> None:
        self.under_way: dict[Future[bytes], _Batch] = {}
        self._client = client
        self._workers = workers
        self._work = work
        self._parcel = parcel

    def top_up(self, cases: Iterator[NumberedCase], size: int) -> None:
        for _ in range(self._workers.slots * SUBMITTED_PER_SLOT - len(self.under_way)):
            if some := list(itertools.islice(cases, size)):
                self._submit(_Batch(some))

    def collect(self) -> Results[ResultT]:
        try:
            ended, _ = wait(list(self.under_way), REFRESH_EVERY_S, "FIRST_COMPLETED")  # type: ignore[no-untyped-call]
        except TimeoutError:
            return
        for future in ended:
            if (answer := self._fetch(future)) is None:
                continue
            results = pickle.loads(answer)
            if isinstance(results, ConfigError):
                raise results
            yield results

    def _fetch(self, future: Future[bytes]) -> bytes | None:
        """None if the batch is being run again."""
        try:
            answer = future.result(FETCH_TIMEOUT_S)
        except Exception as error:
            if future.status == "error":
                self._retry(self.under_way.pop(future), error)
            elif not isinstance(error, TimeoutError):
                raise
            return None
        del self.under_way[future]
        return answer

    def _retry(self, batch: _Batch, error: Exception) -> None:
        self._workers.check_builds()
        if batch.attempt == ATTEMPTS_MAX:
            first, last = batch.cases[0][1].seed, batch.cases[-1][1].seed
            raise CampaignError(
                f"the batch of seeds {first} to {last} did not finish in {ATTEMPTS_MAX} tries; "
                f"try it without --scheduler. The last time: {error}"
            )
        self._submit(_Batch(batch.cases, batch.attempt + 1))

    def _submit(self, batch: _Batch) -> None:
        # By name, since a scheduler or a worker that cannot unpickle a task drops its connection.
        function: Any = Task(None, pkgutil.resolve_name, f"{run_batch.__module__}:run_batch")
        order = pickle.dumps((self._work, self._parcel, batch.cases))
        key = f"systemserver-{uuid4().hex}"
        future = self._client.submit(operator.call, function, self._workers.build, order, key=key)
        self.under_way[future] = batch
