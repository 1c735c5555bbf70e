"""Dates and clock times stored as plain numbers, such as 20240131."""

from dataclasses import dataclass

import numpy as np

from knuth_widget._arrays import Ints
from knuth_widget._diagnosis.profile.frequencies import Frequencies
from knuth_widget._input.rulers.ruler import Ruler

FIRST_YEAR = 1500  # The earliest year that a table is likely to hold,
LAST_YEAR = 2100  # and the latest.
CHANCE = 1e-6  # The odds that so many numbers all fit the calendar by accident.
STRAY_SHARE = 0.02  # This share of dates may be no date at all, as a 0 for "not known" is.
MOST_READ = 2_000  # So many distinct values are enough to settle it.
MOST_FLOORS = 6  # Numbers in no more hundreds than this are as likely rooms as clock times.
# The least and greatest of each two-digit field.
_MONTH = (1, 12)
_DAY = (1, 31)
_HOUR = (0, 24)
_SIXTY = (0, 59)


@dataclass(frozen=True)
class DateCode:
    """A number's digits: a lead between two bounds, and then fields of two digits each."""

    what: str
    pattern: str
    lead: tuple[int, int]
    fields: tuple[tuple[int, int], ...]

    def within(self, table: Frequencies, origin: float) -> Frequencies:
        """The values with a possible lead."""
        unit = 100.0 ** len(self.fields)
        return table.between(self.lead[0] * unit - origin, (self.lead[1] + 1) * unit - 1 - origin)

    def fits(self, values: Ints) -> bool:
        """`values` are distinct and ascending."""
        lead, chance = values, 1.0
        for least, most in reversed(self.fields):
            lead, field = np.divmod(lead, 100)
            if field.min() < least or field.max() > most:
                return False
            # Only a field that carries over leaves the gaps that tell a date from a number.
            if lead[0] != lead[-1]:
                is_varied = len(np.unique(field)) > (most - least) / 2
                chance *= (most - least + 1) / 100 if is_varied or self.has_year else 1
        if self.has_year and len(self.fields) > 1:
            # Eight digits that start with a year, a month and a day are evidence in themselves.
            return len(values) > 2 or chance < 1
        # Numbers in a few blocks, such as rooms on floors, fit by design and not by chance.
        is_spread = self.has_year or len(np.unique(lead)) > (
            MOST_FLOORS if self.lead == _HOUR else 1
        )
        return is_spread and chance ** len(values) < CHANCE

    @property
    def has_year(self) -> bool:
        return self.lead[0] == FIRST_YEAR


_YEAR = (FIRST_YEAR, LAST_YEAR)
CODES = (
    DateCode("dates", "%Y%m%d", _YEAR, (_MONTH, _DAY)),
    DateCode("months", "%Y%m", _YEAR, (_MONTH,)),
    DateCode("dates and hours", "%Y%m%d%H", _YEAR, (_MONTH, _DAY, _HOUR)),
    DateCode("dates and times", "%Y%m%d%H%M", _YEAR, (_MONTH, _DAY, _HOUR, _SIXTY)),
    DateCode("dates and times", "%Y%m%d%H%M%S", _YEAR, (_MONTH, _DAY, _HOUR, _SIXTY, _SIXTY)),
    DateCode("dates", "%y%m%d", (0, 99), (_MONTH, _DAY)),
    DateCode("clock times", "%H%M", _HOUR, (_SIXTY,)),
)


def find_date_code(table: Frequencies, ruler: Ruler) -> DateCode | None:
    if ruler.domain.time or ruler.exponent or not table.is_exact or len(table) < 2:
        return None
    if not (table.median + ruler.origin).is_integer():
        return None
    for code in CODES:
        dates = code.within(table, ruler.origin)
        if len(dates) < 2 or table.n - dates.n > STRAY_SHARE * table.n * code.has_year:
            continue
        read = np.append(dates.values[: -1 : len(dates) // MOST_READ + 1], dates.values[-1])
        read = read.astype(np.float64) + ruler.origin
        if (read == np.rint(read)).all() and code.fits(read.astype(np.int64)):
            return code
    return None
