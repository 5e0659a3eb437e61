"""The one exception for bad input."""


class Error(ValueError):
    """Bad input. Its text has a caret under the place, if the fault has one, and a hint.

    A problem that is well posed but has no answer raises nothing. The `status` of its result says why there is none.
    """

    __module__ = "varicurve"

    kind: str
    """The broad cause: `syntax`, `name`, `type`, `value`, `curve`, `limit`, `file`, or `internal` for our own fault."""
    hint: str | None
    """What might be done about it."""
    line: int | None
    """Where in the Lagrangian's text the fault starts, counted from 1."""
    column: int | None
    """The character of that line, counted from 1."""

    def __init__(
        self,
        text: str,
        kind: str = "value",
        hint: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(text)
        self.kind = kind
        self.hint = hint
        self.line = line
        self.column = column
