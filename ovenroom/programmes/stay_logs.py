"""The log of a stay as one summary. For speed, that of a finished stay is added up only once."""

import hashlib
import pickle
from collections.abc import Sequence

from ovenroom.programmes.memo import remembered_as
from scheduler import ledger
from scheduler.ledger import Aim, Tally
from scheduler.summary import Summary, merged


class StayLog:
    def __init__(self, summaries: Sequence[Summary]) -> None:
        self.spent = merged(summaries)
        self._tallies: dict[Aim, Tally] = {}

    def known(self, aim: Aim) -> Tally:
        """The time with readings, weighed."""
        if aim not in self._tallies:
            self._tallies[aim] = ledger.weigh(self.spent, aim)
        return self._tallies[aim]


def remembered_log(summaries: Sequence[Summary]) -> StayLog:
    """It is kept by all that the summaries say, so a late reading or a calibration is seen."""
    contents = [
        (one.start, one.end, one.bins, one.millis, one.gaps, one.low, one.high, one.opening)
        for one in summaries
    ]
    digest = hashlib.sha256(pickle.dumps(contents)).digest()
    return remembered_as((StayLog, digest), lambda: StayLog(summaries))
