"""A broken rule."""

from msgspec import Struct


class Violation(Struct, frozen=True, gc=False):
    """`rule` is the name of the function that found it. `minutes` says by how much, where that applies."""

    rule: str
    sentence: str
    jobs: tuple[str, ...] = ()
    worker: str = ""
    time: int | None = None
    minutes: int = 0
