"""SPSS, SAS and Stata store a time as a number, and only its display format says that it is one."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from knuth_widget._arrays import Floats
from knuth_widget._input.rulers.calendar import DAY_SECONDS
from knuth_widget._wording import number, plural, quote

# The years 1 to 9999, which are those that Python can show, in seconds since 1970.
FIRST_SECOND, END_SECOND = np.array(["0001", "10000"], "M8[s]").astype(float)
# A float below this many seconds still tells microseconds apart. Larger ones are given to 10 µs.
MICROSECOND_REACH_SECONDS = 2**33
# The months that began just after a leap second, from the IERS's Bulletin C.
_AFTER_LEAP_SECOND = sorted(
    [f"{year}-01" for year in (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)]
    + [f"{year}-07" for year in (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)]
)


@dataclass(frozen=True)
class Count:
    """What a stored number counts, and from which day. A duration has no epoch."""

    epoch: str | None
    seconds: float = 1
    #: In place of `seconds`: Stata divides each year into this many parts.
    per_year: int = 0
    has_leap_seconds: bool = False


# The display formats in each program's manual, by what they count.
_FORMATS = {
    "SPSS": {
        r"(?:[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR)[\d.]*": Count("1582-10-14"),
        r"[DM]?TIME[\d.]*": Count(None),
    },
    "SAS": {
        r"(?:DATETIME|DATEAMPM|MDYAMPM|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC|WEEKV)|NLDATM[A-Z]*|...DFDT"
        r"|(?:[BE]|IS|ND)8601(?:D[NTXZ]|LX))[\d.]*": Count("1960-01-01"),
        r"(?:TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|NLTIME|NLTIMAP|(?:[BE]|IS|ND)8601(?:T[MXZ]|LZ))"
        r"[\d.]*": Count(None),
        r"(?:DATE|DAY|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|YYMON|MON(?:YY|TH|NAME)"
        r"|DOWNAME|JUL(?:DAY|IAN)|QTRR?|YEAR|WEEKDAY|(?:YY)?WEEK[UVW]|(?:WEEK|WORD)DAT[EX]|MINGUO"
        r"|NENGO|NLDATE[A-Z]*|...DF(?:D[DEN]|DWN|M[NY]|W[DK]X)|(?:[BE]|IS|ND)8601DA)"
        r"[\d.]*": Count("1960-01-01", DAY_SECONDS),
    },
    "Stata": {
        "%-?tc.*": Count("1960-01-01", 1e-3),
        "%-?tC.*": Count("1960-01-01", 1e-3, has_leap_seconds=True),
        "%-?t?d.*": Count("1960-01-01", DAY_SECONDS),
        "%-?tw.*": Count("1960", per_year=52),
        "%-?tm.*": Count("1960", per_year=12),
        "%-?tq.*": Count("1960", per_year=4),
        "%-?th.*": Count("1960", per_year=2),
        "%-?ty.*": Count("0000", per_year=1),
    },
}


def as_displayed(column: pd.Series, program: str, display: str, notes: list[str]) -> pd.Series:
    """The column as dates or durations if its `display` format is one of those, or else itself."""
    display = display if program == "Stata" else display.upper()
    count = next((x for name, x in _FORMATS[program].items() if re.fullmatch(name, display)), None)
    if count is None or column.dtype.kind not in "iuf":
        return column
    stored = column.to_numpy(float)
    whole, fraction = _seconds(stored, count)
    is_held = (whole >= FIRST_SECOND) & (whole < END_SECOND)
    if len(unheld := stored[~is_held & ~np.isnan(stored)]):
        stays = len(unheld) > np.count_nonzero(is_held)
        notes.append(
            f"In {quote(column.name)}, the format {quote(display)} puts "
            f"{plural(len(unheld), 'value')}, such as {number(unheld[0])}, outside the years 1 to "
            f"9999, so {'the column keeps its numbers' if stays else 'each counts as missing'}."
        )
        if stays:
            return column
    ticks = np.full(len(stored), np.iinfo(np.int64).min)
    ticks[is_held] = whole[is_held].astype(np.int64) * 10**6 + np.rint(
        fraction[is_held] * 1e6
    ).astype(int)
    return pd.Series(ticks.view("M8[us]" if count.epoch else "m8[us]"), column.index)


def _seconds(stored: Floats, count: Count) -> tuple[Floats, Floats]:
    """Whole seconds since 1970, or of a duration, and the fractions that remain."""
    stored = stored.clip(-(2.0**60), 2.0**60)
    if count.per_year:
        years, parts = np.divmod(np.nan_to_num(stored).clip(-1e9, 1e9).astype(int), count.per_year)
        starts = np.datetime64(count.epoch, "Y") + years.astype("m8[Y]")
        # Stata's weeks have seven days, but for the last of a year.
        step = (
            np.timedelta64(7, "D")
            if count.per_year > 12
            else np.timedelta64(12 // count.per_year, "M")
        )
        whole = (starts + parts * step).astype("M8[s]").astype(float)
        return np.where(np.isnan(stored), np.nan, whole), np.zeros(len(stored))
    seconds = stored * count.seconds
    whole = np.floor(seconds)
    fraction = seconds - whole
    fraction = np.where(np.abs(whole) < MICROSECOND_REACH_SECONDS, fraction, fraction.round(5))
    if count.epoch:
        whole += np.datetime64(count.epoch, "s").astype(float)
    if count.has_leap_seconds:
        leaps = np.array(_AFTER_LEAP_SECOND, "M8[s]").astype(float)
        whole -= (leaps + np.arange(len(leaps))).searchsorted(whole, "right")
    return whole, fraction
