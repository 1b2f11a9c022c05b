from contextvars import ContextVar

from fockexplore.widgets.frame.worker import Worker


def test_a_job_sees_the_context_that_started_it():
    # ipykernel 7.0 keeps there the message that a widget's updates answer.
    parent, seen = ContextVar("parent"), []
    parent.set("a click")
    worker = Worker(lambda: None, seen.append)
    worker.start(lambda progress: seen.append(parent.get()))
    worker.wait()
    assert seen == ["a click"]
