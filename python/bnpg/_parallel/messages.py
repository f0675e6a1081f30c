"""Best-effort messages to running tasks. Correctness never depends on their delivery."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

# The subscribers in this process, each with its topic.
_subscribers: list[tuple[str, Callable[[str], object]]] = []


class Message(NamedTuple):
    """A `text` for the tasks that subscribe to `topic`."""

    topic: str
    text: str


@contextmanager
def subscribe(topic: str, callback: Callable[[str], object]) -> Iterator[None]:
    """Within the context, another thread may call `callback` with each text sent to `topic`."""
    _subscribers.append((topic, callback))
    try:
        yield
    finally:
        _subscribers.remove((topic, callback))


def dispatch_message(message: Message) -> None:
    """Call the subscribers in this process."""
    for topic, callback in _subscribers.copy():
        if topic == message.topic:
            callback(message.text)
