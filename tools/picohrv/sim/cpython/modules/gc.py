"""CPython's heap has no limit and looks after itself, so the whole of it is always free."""

heap_bytes = 0

_threshold = -1
_enabled = True


def collect() -> None:
    pass


def mem_free() -> int:
    return heap_bytes


def mem_alloc() -> int:
    return 0


def threshold(amount: int | None = None) -> int | None:
    global _threshold
    if amount is None:
        return _threshold
    _threshold = max(amount, -1)
    return None


def enable() -> None:
    global _enabled
    _enabled = True


def disable() -> None:
    global _enabled
    _enabled = False


def isenabled() -> bool:
    return _enabled
