"""Labels that the references did not have, and those that they had and that are gone."""

from collections.abc import Iterator
from itertools import pairwise

from knuth_widget._diagnosis.checks import ABSENT, FILLED_IN, Check
from knuth_widget._diagnosis.findings import Cells, Observation, warning_if
from knuth_widget._diagnosis.profile.label_counts import (
    COMMON_ROWS,
    LONGEST_STORED_CHARACTERS,
    MOST_STORED,
    Labels,
)
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.dates import like_days
from knuth_widget._diagnosis.reference.lineage import (
    ENOUGH_TO_LEARN,
    Lineage,
    lineages,
    names_periods,
)
from knuth_widget._diagnosis.table_checks import table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._diagnosis.text.spelling import MOST_LABELS, folded
from knuth_widget._diagnosis.text.typos import slip_length
from knuth_widget._wording import listing, percent, quote

# A reference stores only its common labels. A label that it may have had, unstored, is new if it
# is now this many times as common as the rarest that was stored.
COMMONER_BY = 3
# Shorter words are often one letter apart, as Iran and Iraq are.
SHORTEST_SLIP = 3
# Where more labels than this have gone, they come and go anyway, and some will be alike by chance.
MOST_VANISHED = 10
# A label is missed if its least share in any reference would give it this many rows.
MISSED_ROWS = 20
# A mix of labels is steady if no more than this share of the rows would have to change theirs.
STEADY_MIX = 0.25
NAMED_LABELS = 3
MOST_BARS = 4


def _labelled(table: TableData) -> list[tuple[Lineage, Labels]]:
    return [
        (each, each.now.labels)
        for each in table.once(lineages)
        if each.now.labels and each.labels and not each.now.labels.is_boolean
    ]


@table_check(Check("new_labels", "reference", FILLED_IN, rows_at_fault=True), needs_rows=False)
def check_new_labels(table: TableData) -> Iterator[Observation]:
    for each, labels in _labelled(table):
        yield from _new(each, labels)


@table_check(Check("lost_labels", "reference", ABSENT), needs_rows=False)
def check_lost_labels(table: TableData) -> Iterator[Observation]:
    for each, labels in _labelled(table):
        past = [measures.shares(p.labels, p.n) for p in each.past if p.labels is not None and p.n]
        here = {text[:LONGEST_STORED_CHARACTERS] for text in labels.texts}
        least = {text: min(p.get(text, 0) for p in past) for text in past[-1] if text not in here}
        lost = [text for text, share in least.items() if share * labels.n >= MISSED_ROWS]
        # One that is only spelt otherwise is the business of `new_labels`.
        respelt = set(_respelt(each, labels).values()) if lost else set()
        lost = [text for text in lost if text not in respelt]
        if not lost or each.is_stamp:
            continue
        share = sum(past[-1][text] for text in lost)
        rest = {text: was / (1 - share or 1) for text, was in past[-1].items() if text not in lost}
        if len(past) >= ENOUGH_TO_LEARN:
            is_sure = all(measures.labels_moved(*pair) <= STEADY_MIX for pair in pairwise(past))
        else:
            # Too few to say "always", unless nothing else has changed.
            now = labels.shares()
            is_sure = (
                share < 0.5
                and len(rest) > 1
                and now.keys() == rest.keys()
                and measures.labels_moved(now, rest) <= STEADY_MIX / 2
            )
        named = listing([quote(text) for text in lost], NAMED_LABELS)
        yield Observation(
            "lost_labels",
            warning_if(is_sure and table.once(like_days)),
            f"No row has {named}, which had {percent(share)} of the rows in the reference.",
            extent=share,
            columns=each.here,
            subject=named,
            picture=measures.then_and_now(
                [sum(p[t] for t in lost) for p in past], 0, is_share=True
            ),
            is_news=True,
        )


def _new(lineage: Lineage, labels: Labels) -> Iterator[Observation]:
    meant, fewest = _respelt(lineage, labels), _fewest_new_rows(lineage)
    new = [i for i in _unseen(lineage, labels) if labels.counts[i] > fewest and i not in meant]
    if meant:
        named = [f"{labels.quoted([i])} was {quote(text)}" for i, text in meant.items()]
        yield Observation(
            "new_labels",
            "warning",
            f"{listing(named, NAMED_LABELS)} in the reference.",
            extent=float(labels.counts[list(meant)].sum() / labels.n),
            columns=lineage.here,
            subject=listing([quote(labels.texts[i]) for i in meant]),
            rows=(rows := labels.rows(list(meant))),
            cells=None
            if rows is None
            else (Cells(lineage.now.position, rows, [meant[i] for i in lineage.now.codes[rows]]),),
            picture=labels.bars(_with_commonest(list(meant), labels), meant),
            is_news=True,
        )
    if new:
        share = float(labels.counts[new].sum() / labels.n)
        yield Observation(
            "new_labels",
            warning_if(share > 0.5 and _kept_its_labels(lineage)),
            f"{percent(share).capitalize()} of the rows have a new label: "
            f"{labels.quoted(new, NAMED_LABELS)}.",
            extent=share,
            columns=lineage.here,
            rows=labels.rows(new),
            # The column has changed as a whole, and no one row is to blame.
            cells=(),
            picture=labels.bars(_with_commonest(new, labels), new),
            is_news=True,
        )


def _kept_its_labels(lineage: Lineage) -> bool:
    """Whether the same few were to be expected again."""
    past = [each for each in lineage.past if each.labels is not None and each.n]
    is_listed = all(
        sum((each.labels or {}).values()) >= (1 - STEADY_MIX / 2) * (each.n or 0) for each in past
    )
    if not is_listed or lineage.is_stamp:
        return False
    if len(past) == 1:
        # Labels that come in blocks may simply have moved on, as the next customers do.
        return not (past[0].is_running or past[0].distinct == 1 or names_periods(past[0]))
    mixes = [measures.shares(each.labels or {}, each.n or 1) for each in past]
    return all(measures.labels_moved(*pair) <= STEADY_MIX for pair in pairwise(mixes))


def _unseen(lineage: Lineage, labels: Labels) -> list[int]:
    texts = labels.texts[:MOST_LABELS]
    return [
        i for i, text in enumerate(texts) if text[:LONGEST_STORED_CHARACTERS] not in lineage.labels
    ]


def _fewest_new_rows(lineage: Lineage) -> float:
    """A label with no more rows than this may have been in a reference, too rare to be stored."""
    fewest = 0.0
    for past in lineage.past:
        if past.labels is not None and past.n and len(past.labels) != past.distinct:
            unstored = min(min(past.labels.values(), default=0), past.n - sum(past.labels.values()))
            rarest = unstored if len(past.labels) >= MOST_STORED else min(unstored, COMMON_ROWS - 1)
            fewest = max(fewest, COMMONER_BY * rarest * lineage.now.n / past.n)
    return fewest


def _respelt(lineage: Lineage, labels: Labels) -> dict[int, str]:
    """The new labels that are old ones written otherwise, each with the old one."""
    unseen, fewest = _unseen(lineage, labels), _fewest_new_rows(lineage)
    usual = {folded(text): text for text, _ in reversed(lineage.labels.most_common())}
    vanished = usual.keys() - map(folded, labels.texts[:MOST_LABELS]) if unseen else set()
    gone = sorted(vanished) if len(vanished) <= MOST_VANISHED else []
    meant = {}
    for i in unseen:
        text, key = labels.texts[i], folded(labels.texts[i])
        if key not in usual and labels.counts[i] > fewest:
            key = next((each for each in gone if _is_misspelt(text, usual[each])), key)
        if key in usual and (labels.counts[i] > fewest or key in vanished):
            meant[i] = usual[key]
    return meant


def _is_misspelt(new: str, old: str) -> bool:
    """One slip is enough where the old label went as the new came. Gambia is no Zambia, though."""
    one, other = (each.casefold().strip() for each in (new, old))
    return one[:1] == other[:1] and slip_length(one, other) >= SHORTEST_SLIP


def _with_commonest(marked: list[int], labels: Labels) -> list[int]:
    return sorted(
        list(dict.fromkeys([*marked[: MOST_BARS - 1], *range(labels.common)]))[:MOST_BARS]
    )
