"""What a catalogue holds of each item and group."""

import pickle
from dataclasses import dataclass, field
from typing import Any

from arbima.calls.many import bases
from arbima.groups.shifting import at_leads, shifted
from arbima.groups.structure import Keys, named
from arbima.model.errors import ArbimaError
from arbima.model.inputs.numbers import FloatArray
from arbima.model.results.parts import Notice


@dataclass
class Entry:
    """An item or a group, once the catalogue has no more jobs."""

    keys: Keys
    error: ArbimaError | None = None
    made: bases.Made | None = None
    means: FloatArray | None = None  # reconciled
    stretch: FloatArray | None = None  # of the spread at each step, for a group that is only its items' sum
    notices: list[Notice] = field(default_factory=list)

    @property
    def name(self) -> str:
        """Its keys, as a message shows them."""
        return named(self.keys)

    def result(self) -> Any:
        """Returns the whole result of an entry that has no error."""
        assert self.made is not None
        result = pickle.loads(self.made.pickled)
        base = self.made.base
        if base is not None and self.means is not None:
            own = at_leads(result.forecast, base.leads)
            forecast = shifted(own, self.means, base.lower, base.upper, self.stretch)
            object.__setattr__(result, "forecast", forecast)
        if any(notice.code == "item_ends_early" for notice in result.warnings):
            # Such gaps come of lining the items up, and are not the caller's to leave out.
            result.warnings[:] = [notice for notice in result.warnings if notice.code != "ends_in_gaps"]
        result.warnings.extend(self.notices)
        return result
