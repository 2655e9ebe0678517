"""What a board can do whose Midge is older than this host's."""

from ..errors import BoardError
from .connection import Connection

_NEWEST_AT = 7  # among the words of a greeting; the first release's has no such word


def require_protocol_2(connection: Connection, feature: str) -> None:
    """Ask before sending: an old board would ignore a violation, and answer with confidence."""
    greeting = connection.persist(lambda: connection.request("hello"))
    if len(greeting) <= _NEWEST_AT:
        raise BoardError(
            f"The board has Midge {connection.greeting.version}, which is too old for {feature}.\n"
            f"Update it: midge flash --port {connection.name}"
        )
