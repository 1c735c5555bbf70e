"""Labels that the reference did not have. Those that are old ones misspelt are suspect."""

from collections.abc import Iterator
from itertools import takewhile

from knuth_widget._diagnosis.checks import FILLED_IN, Check
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.label_counts import (
    COMMON_ROWS,
    LONGEST_STORED_CHARACTERS,
    MOST_STORED,
    Labels,
)
from knuth_widget._diagnosis.reference.lineage import Lineage, is_settled, lineages, too_old
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._diagnosis.text.spelling import MOST_LABELS, folded
from knuth_widget._wording import listing, percent, plural, quote

# A reference stores only its common labels. A label that it may have had, unstored, is new if it
# is now this many times as common as the rarest that was stored.
COMMONER_BY = 3
# Shorter words are often one letter apart, as Iran and Iraq are.
SHORTEST_WORD_LETTERS = 5
# Where more labels than this have gone, they come and go anyway, and some will be alike by chance.
MOST_VANISHED = 10
NAMED_LABELS = 3
MOST_BARS = 4


@table_check(Check("new_labels", "reference", FILLED_IN, rows_at_fault=True), needs_rows=False)
def check_new_labels(table: TableData) -> Iterator[Observation | NotChecked]:
    unknown = []
    for each in table.once(lineages):
        labels = each.now.labels
        if labels is None or labels.is_boolean or is_settled(table, each.now.position):
            continue
        if all(past.labels is None for past in each.past):
            unknown.append(each.now.position)
        elif each.labels and each.past[-1].kind == "category":
            yield from _new(each, labels)
    yield from too_old("labels", unknown)


def _new(lineage: Lineage, labels: Labels) -> Iterator[Observation]:
    old = lineage.labels
    fewest = 0.0
    for past in lineage.past:
        if past.labels is not None and past.n and len(past.labels) != past.distinct:
            unstored = min(min(past.labels.values(), default=0), past.n - sum(past.labels.values()))
            rarest = unstored if len(past.labels) >= MOST_STORED else min(unstored, COMMON_ROWS - 1)
            fewest = max(fewest, COMMONER_BY * rarest * labels.n / past.n)
    texts = [each[:LONGEST_STORED_CHARACTERS] for each in labels.texts[:MOST_LABELS]]
    unseen = [i for i, text in enumerate(texts) if text not in old]
    usual = {folded(text): text for text, _ in reversed(old.most_common())}
    vanished = usual.keys() - map(folded, texts) if unseen else set()
    gone = sorted(vanished) if len(vanished) <= MOST_VANISHED else []
    meant = {}
    for i in unseen:
        key = folded(texts[i])
        if key not in usual and labels.counts[i] > fewest:
            key = next((each for each in gone if _is_misspelt(texts[i], usual[each])), key)
        if key in usual and (labels.counts[i] > fewest or key in vanished):
            meant[i] = usual[key]
    if meant:
        named = [
            f"{labels.quoted([i])} was {quote(text)}"
            for i, text in list(meant.items())[:NAMED_LABELS]
        ]
        more = len(meant) - len(named)
        rest = f" {plural(more, 'more label')} changed too." if more else ""
        yield Observation(
            "new_labels",
            "warning",
            f"{listing(named)} in the reference.{rest}",
            extent=float(labels.counts[list(meant)].sum() / labels.n),
            columns=lineage.here,
            rows=labels.rows(list(meant)),
            picture=labels.bars(_with_commonest(list(meant), labels), meant),
            is_news=True,
        )
    elif new := [i for i in unseen if labels.counts[i] > fewest]:
        yield Observation(
            "new_labels",
            "info",
            f"{percent(labels.counts[new].sum() / labels.n).capitalize()} of the rows have a new "
            f"label: {labels.quoted(new, NAMED_LABELS)}.",
            columns=lineage.here,
            rows=labels.rows(new),
            picture=labels.bars(_with_commonest(new, labels), new),
        )


def _is_misspelt(new: str, old: str) -> bool:
    """By one letter inside a word. That is enough where the old label has gone as the new came."""
    one, other = (each.casefold().strip() for each in (new, old))
    start = _shared_start(one, other)
    end = _shared_start(one[start:][::-1], other[start:][::-1])
    was, now = other[start : len(other) - end], one[start : len(one) - end]
    is_one_slip = max(len(was), len(now)) == 1 or (len(was) == 2 and was == now[::-1])
    word = other[:start].rpartition(" ")[2], other[start:].partition(" ")[0]
    is_inside = word[0].isalpha() and len("".join(word)) >= SHORTEST_WORD_LETTERS
    return is_one_slip and (was + now).isalpha() and is_inside


def _shared_start(one: str, other: str) -> int:
    return len(list(takewhile(bool, map(str.__eq__, one, other))))


def _with_commonest(marked: list[int], labels: Labels) -> list[int]:
    return sorted(
        list(dict.fromkeys([*marked[: MOST_BARS - 1], *range(labels.common)]))[:MOST_BARS]
    )
