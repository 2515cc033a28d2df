"""Long arrays are worked on a part at a time, to bound memory."""

from collections.abc import Iterator


def slices(count: int, step: int) -> Iterator[slice]:
    """Runs of `step` out of `count`, and of at least one."""
    step = max(step, 1)
    return (slice(start, start + step) for start in range(0, count, step))
