"""All that the checks know of one column of values, worked out once."""

from dataclasses import dataclass

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Kind
from knuth_widget._diagnosis.profile.date_code import DateCode, find_date_code
from knuth_widget._diagnosis.profile.detached import Detached, find_strays
from knuth_widget._diagnosis.profile.frequencies import Frequencies
from knuth_widget._diagnosis.profile.kinds import LONGEST_SCALE, find_kind, is_flat
from knuth_widget._diagnosis.profile.role import Role, can_be_zero, role_of_numbers
from knuth_widget._input.rulers.ruler import Ruler
from knuth_widget._stats.analysis import Analysis, once


@dataclass(frozen=True)
class Profile:
    ruler: Ruler
    # The distinct values as they are stored, and `given` with those that differ by noise as one.
    stored: Floats
    given: Frequencies
    # Codes and the like at either end. `usual` is without them, so a flag with 9s is still a flag.
    strays: list[Detached]
    usual: Frequencies
    date_code: DateCode | None
    kind: Kind
    role: Role
    # What the column's name says of that, if anything.
    can_be_zero: bool | None
    # False if `range=` cut the values short, and so narrowed them.
    is_whole: bool

    @property
    def is_quantity(self) -> bool:
        """Whether nearby values should be about as common as each other, as most checks assume."""
        return bool(self.ruler.domain.time) or self.kind in ("measurement", "count")

    @property
    def has_density(self) -> bool:
        """Whether a gap or a step is news. It is not in a catalogue, or in blocks of numbers."""
        table = self.usual
        are_blocks = self.ruler.is_identity and table.span > LONGEST_SCALE and is_flat(table)
        return self.is_quantity and not (are_blocks or table.is_catalogue)


@once
def profile_of(analysis: Analysis) -> Profile:
    if analysis.unweighted is not analysis:
        return profile_of(analysis.unweighted)
    ruler, tally, given = analysis.ruler, analysis.sample.tally, Frequencies.of(analysis)
    strays, usual = find_strays(given, ruler)
    date_code = find_date_code(usual, ruler)
    is_time = ruler.domain.time or date_code
    kind = "time" if is_time else find_kind(usual, ruler, analysis.column.declared)
    role: Role = kind
    if ruler.is_identity:
        role = role_of_numbers(analysis.name, kind, usual.stretch(0, -1), usual.step)
    stored = given.values if tally is None else tally[0]
    zero, is_whole = can_be_zero(analysis.name), not analysis.dropped.outside
    return Profile(ruler, stored, given, strays, usual, date_code, kind, role, zero, is_whole)
