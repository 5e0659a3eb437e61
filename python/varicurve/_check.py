"""What `check` returns."""

import copy
import json
from typing import Any


class Check:
    """The count of a problem's equations against its unknowns. It prints as the command line's report."""

    verdict: str
    """`determined`, `underdetermined`, `overdetermined` or `inconsistent`."""
    equations: int
    """Their number, whether or not they say anything."""
    unknowns: int
    """Their number."""
    rank: int
    """That of the Jacobian at generic points."""
    invariant: bool
    """Whether L is unchanged by rigid motions."""
    remedies: list[str]
    """What would make the system determined."""
    notes: list[str]
    """On how the problem's formulas and files were read."""

    def __init__(self, report: str, text: str) -> None:
        self._report: dict[str, Any] = json.loads(report)
        self._text = text.rstrip()
        self.verdict = self._report["verdict"]
        self.equations = self._report["equations"]
        self.unknowns = self._report["unknowns"]
        self.rank = self._report["rank"]
        self.invariant = self._report["invariant"]
        self.remedies = list(self._report["remedies"])
        self.notes = list(self._report.get("notes", []))

    def to_dict(self) -> dict[str, Any]:
        """The whole report, with the keys of `varicurve check --json`."""
        return copy.deepcopy(self._report)

    def __repr__(self) -> str:
        return "\n".join([self._text, *(f"note: {note}" for note in self.notes)])
