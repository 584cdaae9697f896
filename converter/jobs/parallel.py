"""One job for each of many files, on all cores."""

import os
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from converter.formats.encodings.source import STANDARD_INPUT
from converter.jobs.paths import is_pipe_or_device, size_of
from converter.model.errors import EnoticeError
from converter.model.messages import Audience, Message, addressing, present_audience

if TYPE_CHECKING:
    import ctypes

TaskT = TypeVar("TaskT")
ResultT = TypeVar("ResultT")
Progress = Callable[[float], None]

_WORTH_A_POOL = 1 << 20  # bytes; below this, starting the workers takes longer than the work
_MAX_WORKERS = 8
_BATCH_BYTES, _BATCH_TASKS = 1 << 19, 32


def run_all(
    job: Callable[[TaskT, Progress], ResultT], tasks: Sequence[TaskT], files: Sequence[str], on_progress: Progress
) -> Generator[ResultT, None, None]:
    """The results in the order of the tasks. `job` must be importable, since workers are spawned as on Windows."""
    sizes = [size_of(file) for file in files]
    has_pipe = any(file == STANDARD_INPUT or is_pipe_or_device(file) for file in files)
    total, done = sum(sizes) or 1, 0

    def report_progress(size: int, part: float) -> None:
        on_progress((done + part * size) / total)

    workers = min(os.cpu_count() or 1, len(tasks), _MAX_WORKERS)
    if workers > 1 and total > _WORTH_A_POOL and not has_pipe:  # only this process can read its pipes
        results = _run_in_workers(job, _in_batches(tasks, sizes), workers)
    else:
        results = (job(task, partial(report_progress, size)) for task, size in zip(tasks, sizes, strict=True))
    for result, size in zip(results, sizes, strict=True):
        done += size
        on_progress(done / total)
        yield result


def _in_batches(tasks: Sequence[TaskT], sizes: Sequence[int]) -> Iterator[list[TaskT]]:
    """Small files go to a worker together, since sending one takes nearly as long as its job."""
    batch: list[TaskT] = []
    batch_size = 0
    for task, size in zip(tasks, sizes, strict=True):
        if batch and (batch_size + size > _BATCH_BYTES or len(batch) == _BATCH_TASKS):
            yield batch
            batch, batch_size = [], 0
        batch.append(task)
        batch_size += size
    yield batch


def _run_in_workers(
    job: Callable[[TaskT, Progress], ResultT], batches: Iterator[list[TaskT]], workers: int
) -> Iterator[ResultT]:
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    context = multiprocessing.get_context("spawn")
    stopping = context.RawValue("b", 0)
    pool = ProcessPoolExecutor(workers, context, initializer=_start_worker, initargs=(stopping,))
    try:
        futures = [pool.submit(_run_batch, job, batch, present_audience()) for batch in batches]
        futures.reverse()  # each is dropped once it is taken, which frees its result
        while futures:
            yield from futures.pop().result()
    except BrokenProcessPool as error:
        raise EnoticeError(Message("a worker process was killed, perhaps for lack of memory")) from error
    finally:
        stopping.value = 1
        pool.shutdown(cancel_futures=True)


_stopping: "list[ctypes.c_byte]" = []


def _start_worker(stopping: "ctypes.c_byte") -> None:
    import multiprocessing
    import signal
    import threading

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    _stopping.append(stopping)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent takes Ctrl-C, and tells each worker to tidy up
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _run_batch(job: Callable[[TaskT, Progress], ResultT], batch: list[TaskT], audience: Audience) -> list[ResultT]:
    with addressing(audience):  # a job puts some messages into words itself, and a spawned process inherits nothing
        return [job(task, _stop_if_asked) for task in batch]


def _stop_if_asked(_: float) -> None:
    if _stopping[0].value:
        raise KeyboardInterrupt
