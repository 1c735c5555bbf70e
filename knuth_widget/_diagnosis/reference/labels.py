"""Labels that the references did not have, and those that they had and that are gone."""

from collections.abc import Iterator
from itertools import pairwise

from knuth_widget._diagnosis.checks import ABSENT, FILLED_IN, Check
from knuth_widget._diagnosis.findings import Cells, Observation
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
from knuth_widget._diagnosis.text.common import MOST_LABELS
from knuth_widget._diagnosis.text.spelling import folded
from knuth_widget._diagnosis.text.typos import slip_length
from knuth_widget._wording import listing, percent, quote

# A reference stores only its common labels. A label that it may have had, unstored, is new if it
# is now this many times as common as the rarest that was stored.
COMMONER_BY = 3
# Shorter words are often one letter apart, as Iran and Iraq are.
SHORTEST_SLIP = 3
# Where more labels than this have gone, they come and go anyway, and some will be alike by chance.
MOST_VANISHED = 10
# A label is missed if it had this share in every reference, and that would give it this many rows.
MISSED_SHARE = 0.01
MISSED_ROWS = 20
# A mix of labels is steady if no more than this share of the rows would have to change theirs.
STEADY_MIX = 0.25
NAMED_LABELS = 3
MOST_BARS = 4


@table_check(Check("new_labels", "reference", FILLED_IN, rows_at_fault=True), needs_rows=False)
def check_new_labels(table: TableData) -> Iterator[Observation]:
    for each, labels, meant in table.once(_labelled):
        if meant:
            named = [f"{labels.quoted([i])} was {quote(text)}" for i, text in meant.items()]
            rows = labels.rows(list(meant))
            likely = [] if rows is None else [meant[i] for i in each.now.codes[rows]]
            yield each.change(
                "new_labels",
                f"{listing(named, NAMED_LABELS)} in the reference.",
                extent=float(labels.counts[list(meant)].sum() / labels.n),
                subject="\n".join(labels.texts[i] for i in meant),
                rows=rows,
                cells=None if rows is None else (Cells(each.now.position, rows, likely),),
                picture=labels.bars(_with_commonest(list(meant), labels), meant),
            )
        fewest = _fewest_new_rows(each)
        if new := [
            i for i in _unseen(each, labels) if labels.counts[i] > fewest and i not in meant
        ]:
            share = float(labels.counts[new].sum() / labels.n)
            yield each.change(
                "new_labels",
                f"{percent(share).capitalize()} of the rows have a new label: "
                f"{labels.quoted(new, NAMED_LABELS)}.",
                share > 0.5
                and _is_steady(each)
                and sum(each.past[-1].shares.values()) > 1 - STEADY_MIX,
                extent=share,
                rows=labels.rows(new),
                # The column has changed as a whole, and no one row is to blame.
                cells=(),
                picture=labels.bars(_with_commonest(new, labels), new),
            )


@table_check(Check("lost_labels", "reference", ABSENT), needs_rows=False)
def check_lost_labels(table: TableData) -> Iterator[Observation]:
    for each, labels, meant in table.once(_labelled):
        past = [column.shares for column in each.past if column.labels is not None]
        here = {*(text[:LONGEST_STORED_CHARACTERS] for text in labels.texts), *meant.values()}
        least = {text: min(p.get(text, 0) for p in past) for text in past[-1] if text not in here}
        lost = [
            text
            for text, share in least.items()
            if share >= max(MISSED_SHARE, MISSED_ROWS / labels.n)
        ]
        if not lost or each.is_stamp:
            continue
        then = [sum(shares[text] for text in lost) for shares in past]
        if len(past) >= ENOUGH_TO_LEARN:
            is_sure = _is_steady(each)
        else:
            # Those are too few to say "always", unless the rest of the column is as it was.
            rest = {t: was / (1 - then[-1] or 1) for t, was in past[-1].items() if t not in lost}
            is_sure = len(rest) > 1 and then[-1] < 0.5 and rest.keys() == labels.shares().keys()
            is_sure &= measures.labels_moved(labels.shares(), rest) <= STEADY_MIX / 2
        named = listing([quote(text) for text in lost], NAMED_LABELS)
        yield each.change(
            "lost_labels",
            f"No row has {named}, which had {percent(then[-1])} of the rows in the reference.",
            is_sure and table.once(like_days),
            extent=then[-1],
            subject="\n".join(lost),
            picture=measures.then_and_now(then, 0, is_share=True),
        )


def _labelled(table: TableData) -> list[tuple[Lineage, Labels, dict[int, str]]]:
    return [
        (each, labels, _respelt(each, labels))
        for each in table.once(lineages)
        if (labels := each.now.labels) and each.labels and not labels.is_boolean
    ]


def _is_steady(lineage: Lineage) -> bool:
    """Whether the same labels were to be expected again."""
    *earlier, last = lineage.past
    if not earlier:
        # Labels that come in blocks may simply have moved on, as the next customers do.
        return not (last.is_running or last.distinct == 1 or names_periods(last))
    moves = (measures.labels_moved(a.shares, b.shares) for a, b in pairwise(lineage.past))
    return max(moves) <= STEADY_MIX and not lineage.is_stamp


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
