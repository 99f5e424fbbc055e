"""Broken stand-ins for the methods of services and the binder."""

import dataclasses

import anyio

from checker.breaking import wrap
from checker.scenes import PIN
from systemserver import IllegalStateError, ServiceSpecificError, UserState
from systemserver_services.activity.parts import Parts


def sending(action):
    return lambda self: self._send(action)


def never_sending(unsent):
    def send(real, self, action, *args, **kwargs):
        return None if action == unsent else real(self, action, *args, **kwargs)

    return wrap(Parts, "send_lifecycle", send)


def crash(*_args):
    raise ZeroDivisionError


def call_anyone_switchable(real, self, user):
    return not user.partial


def open_at_a_wrong_guess(real, self, user_id, credential):
    try:
        return real(self, user_id, credential)
    except ServiceSpecificError:
        self._keys.unlock(user_id, self._keys.password_of(user_id, PIN))
        self._open_users.record()
        raise


def open_without_asking(real, self, user_id, credential=None):
    return real(self, user_id, credential or PIN)


def go_on_stopping(real, self, *args):
    was_stopping = self.record.state is UserState.STOPPING
    real(self, *args)
    if was_stopping:
        self.send_shutdown()


def jump_the_queue(real, self, *args):
    real(self, *args)
    self._state.switches[1:] = reversed(self._state.switches[1:])


def take_one_reply_for_all(real, self, reply_id):
    if phase := self._phase_by_reply_id.get(reply_id):
        for other in list(phase.silent):
            real(self, other)


def overlap_oneway_calls(real, self, transaction):
    if transaction.method.name == "PerformReceive":
        self._start(transaction, lambda: self._run(transaction))
    else:
        real(self, transaction)


def queue_backwards(real, self, transaction):
    real(self, transaction)
    if transaction.method.name == "PerformReceive":
        self._oneway_queues.get(id(transaction.servicer), []).reverse()


def widen_the_pool(real, self, *args, **kwargs):
    real(self, *args, **kwargs)
    self._pool = anyio.Semaphore(1000)


def change_the_error(real, self, method, reply):
    if reply is not None and reply.HasField("error") and method.name == "GetUserInfo":
        raise IllegalStateError("something else")
    return real(self, method, reply)


def run_twice(real, self, transaction):
    real(self, transaction)
    if transaction.method.name == "GetUserInfo":
        real(self, transaction)


def wake_no_caller(real, self):
    pending, self._pending = self._pending, {}
    real(self)
    self._pending = pending


def invert_priorities(real, self, request, sender, is_awaited, receivers, **options):
    receivers.reverse()
    return real(self, request, sender, is_awaited, receivers, **options)


def lose_the_result(real, self, finished):
    finished.ClearField("result")
    real(self, finished)


def ignore_the_abort(real, self, finished):
    finished.result.aborted = False
    real(self, finished)


def count_one_receiver(real, self, *args):
    delivery = real(self, *args)
    self.unfinished = 1
    return delivery


def deliver_twice(real, self, broadcast, receivers):
    real(self, broadcast, receivers * 2)


def forget_the_mark(real, self, broadcast, receivers):
    broadcast.is_repeat = False
    real(self, broadcast, receivers)


def reuse_serials(real, self, user_id):
    real(self, user_id)
    self.next_serial -= 1


def keep_partial_on_disk(real, self, user):
    real(self, dataclasses.replace(user, partial=user.partial or user.id != 0))
    self.users[user.id] = user


async def only_say_removed(real, self, user_id, caller, listener, **options):
    await listener.on_finished()
    return 0


def lock_only_in_a_switch(real, self, request):
    return real(self, request) if self._screen.switching else self.get_window_state(None)


def forget_the_user(real, self, identity):
    return real(self, dataclasses.replace(identity, uid=identity.app_id))


async def do_nothing(*_args, **_options):
    pass
