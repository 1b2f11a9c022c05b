"""Makes None and null the same in the messages of JupyterLite's kernel, as they are elsewhere.

That kernel drops a None on its way out, so that a hidden control would never be shown again. A null
on its way in becomes Pyodide's `jsnull`, which a lesson would take for a damaged record.
"""

from typing import Any


def _replaced(value: Any, old: Any, new: Any) -> Any:
    if isinstance(value, dict):
        return {key: _replaced(item, old, new) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_replaced(item, old, new) for item in value]
    return new if value is old else value


def translate_nulls() -> None:
    from IPython import get_ipython
    from pyodide.ffi import jsnull

    shell: Any = get_ipython()
    comms = shell.kernel.comm_manager
    send, receive = shell.send_comm, comms.comm_msg

    def send_with_null(kind: str, content: Any, *rest: Any) -> None:
        send(kind, _replaced(content, None, jsnull), *rest)

    def receive_with_none(stream: Any, identity: Any, message: Any) -> None:
        receive(stream, identity, _replaced(message, jsnull, None))

    shell.send_comm, comms.comm_msg = send_with_null, receive_with_none
