"""What the words of a column's name suggest that it holds. Only English is known."""

from collections.abc import Sequence
from dataclasses import dataclass

from knuth_widget._diagnosis.findings import Observation

# Numbers that name things. The last few mean that only at the end: "num_rooms" is a count.
IDENTIFIER = {"id", "key", "code", "zip", "zipcode", "postcode", "postal", "fips", "phone", "sku"}
IDENTIFIER_ENDINGS = ("number", "num", "code")
COORDINATE = {"lat", "latitude", "lon", "lng", "long", "longitude", "easting", "northing"}
# Parts of a date, with the greatest value of each.
CALENDAR = {"quarter": 4, "month": 12, "week": 53, "day": 31, "hour": 24, "minute": 59}
# Sums that people set, and so like to keep round.
MONEY = {"price", "fare", "cost", "fee", "amount", "amt", "salary", "wage", "income", "budget"}
MONEY |= {"rent", "pay", "payment", "tip", "loan", "usd", "eur", "gbp"}
# Things of which a row has some, by being there at all.
NEVER_ZERO = {"price", "fare", "salary", "budget", "gross", "distance", "duration", "population"}
NEVER_ZERO |= {"weight", "mass", "height", "length", "width", "diameter", "bmi", "pressure"}
# Things that a row may well have none of, and figures worked out from others.
OFTEN_ZERO = {"tip", "toll", "fee", "tax", "discount", "bonus", "balance", "debt", "refund"}
OFTEN_ZERO |= {"rain", "rainfall", "precip", "precipitation", "snow", "snowfall", "delay"}
OFTEN_ZERO |= {"count", "change", "diff", "difference", "extra", "surcharge", "wind", "windspeed"}


@dataclass(frozen=True)
class Hint:
    is_identifier: bool
    is_coordinate: bool
    is_calendar: bool
    is_money: bool
    is_never_zero: bool
    is_often_zero: bool

    def excuse(self, seen: Observation) -> str:
        """Why a suspect finding is no fault in a column of this name, if it is none."""
        is_of_shape = seen.code in ("gap", "cliff", "heaped")
        is_pile = seen.cause in ("filled", "lone", "ceiling", "floor")
        if self.is_identifier and (is_of_shape or is_pile or seen.cause in ("far", "slipped")):
            return "By its name the column holds identifiers, which may have any shape."
        if self.is_coordinate and (is_of_shape or seen.cause == "far"):
            return "By its name the column holds coordinates, which follow the map."
        if self.is_calendar and (is_of_shape or seen.cause in ("far", "lone", "zero")):
            return "By its name the column is part of a date, which may have any shape."
        if self.is_money and (seen.code == "heaped" or seen.cause == "lone"):
            return "Some sums of money are always more popular than others."
        if self.is_often_zero and seen.cause == "zero":
            return 'In a column of this name, 0 probably means "none".'
        return ""


def hint_of(words: Sequence[str], ends: tuple[float, float]) -> Hint:
    known = {*words, *(each.removesuffix("s") for each in words)}
    is_often_zero = bool(known & OFTEN_ZERO)
    return Hint(
        is_identifier=bool(known & IDENTIFIER) or "".join(words).endswith(IDENTIFIER_ENDINGS),
        is_coordinate=bool(known & COORDINATE),
        is_calendar=any(0 <= ends[0] <= ends[1] <= CALENDAR.get(each, -1) for each in words[-1:]),
        is_money=bool(known & MONEY),
        is_never_zero=bool(known & NEVER_ZERO) and not is_often_zero,
        is_often_zero=is_often_zero,
    )
