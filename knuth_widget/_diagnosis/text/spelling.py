"""One label that is written in several ways."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from knuth_widget._diagnosis.checks import FILLED_IN, Check
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import TableData
from knuth_widget._wording import plural, quote

# The commonest labels are compared, up to this many. It bounds the time on a column of names.
MOST_LABELS = 50_000
# A slip of one letter is looked for only in a label this long. Short ones are often one letter
# apart, as Iran and Iraq, or Gambia and Zambia, are.
SHORTEST_SLIPPED_LETTERS = 8
# A slip is at least this many times rarer than the label that was meant, and than a usual label.
SLIP_RARER_BY = 20
SLIP_RARER_THAN_USUAL_BY = 10
# With more labels than this, a column holds names. A variant is then suspect only if its label is
# this many times as common, or has this many rows and differs by no more than case or the unseen.
MANY_NAMES = 200
NAME_COMMONER_BY = 10
NAMED_LABELS = 2
MOST_BARS = 4

# Accents, and what takes no room. The marks of Indic and Thai scripts and of kana are letters.
_UNSEEN = re.compile("[\u0300-\u036f\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2064\ufeff\x00-\x08]")
# Unicode does not take these letters apart into a plain one and its mark.
_STROKED = str.maketrans("øłđħıŧ", "oldhit")
# Punctuation that means nothing, unless it is a sign (A-, -1) or stands between digits (1.5, 1-5).
_PUNCTUATION = r"\s.,;:!?'\"`´‘’“”()\[\]_/\\\u2010-\u2015-"
_BETWEEN_DIGITS = re.compile(rf"(?<=\d)[{_PUNCTUATION}]+(?=\d)")
_SIGN = re.compile(r"(?<![\w.])[-.](?=\d)|(?<=\w)-(?=\s*$)")
_IDLE = re.compile(f"[{_PUNCTUATION}]+")


def folded(label: str) -> str:
    """The same for labels that differ only by case, spaces, punctuation, accents or the unseen."""
    if label.isalnum() and label.isascii():
        return label.lower()
    plain = _plain(label)
    kept = _SIGN.sub(lambda sign: f"\0{ord(sign[0])}\0", plain)
    kept = _BETWEEN_DIGITS.sub(lambda mark: f"\0{ord(mark[0].strip()[:1] or ' ')}\0", kept)
    return _IDLE.sub("", kept) or plain


def _plain(label: str) -> str:
    return (
        _UNSEEN.sub("", unicodedata.normalize("NFKD", label)).casefold().translate(_STROKED).strip()
    )


def is_slip(one: str, other: str) -> bool:
    """Whether two long folded labels differ by a letter left out, or by two that changed places.

    A changed letter is not counted: it more often makes another name, as in Columbia and Colombia.
    Nor is a letter at either end, as in "Type A" and "Type AB".
    """
    short, long = sorted((one, other), key=len)
    if len(long) < SHORTEST_SLIPPED_LETTERS or len(long) - len(short) > 1 or one == other:
        return False
    at = next((i for i, (a, b) in enumerate(zip(short, long, strict=False)) if a != b), len(short))
    if not 0 < at < len(short) - 1 or not long[at : at + 2].isalpha():
        return False
    if len(long) > len(short):
        return long[at + 1 :] == short[at:]
    return long[:at] + long[at + 1] + long[at] + long[at + 2 :] == short


@table_check(Check("spelling", "text", FILLED_IN, rows_at_fault=True), needs_rows=False)
def check_spelling(table: TableData) -> Iterator[Observation | NotChecked]:
    for column in table.columns:
        labels, here = column.untrimmed or column.labels, (column.position,)
        if labels is None or column.kind not in ("category", "identifier", "text"):
            continue
        if len(labels.texts) > MOST_LABELS:
            reason = f"only the {MOST_LABELS:,} commonest labels are compared"
            yield NotChecked(reason, here, is_expected=True, is_routine=True)
        groups = _alike(labels, is_category=column.kind == "category")
        if not groups:
            continue
        variants = [i for group in groups for i in group[1:]]
        named = [
            f"{quote(labels.texts[usual])} ({labels.counts[usual]:,}) is also written "
            f"{labels.quoted(others)}."
            for usual, *others in groups[:NAMED_LABELS]
        ]
        if more := len(groups[NAMED_LABELS:]):
            named.append(f"{plural(more, 'more label')} {'varies' if more == 1 else 'vary'} too.")
        if column.untrimmed and any(labels.texts[i] != labels.texts[i].strip() for i in variants):
            named.append("The spaces around them are in the file, and were trimmed on reading.")
        yield Observation(
            "spelling",
            # Prose is written in many ways, and no count depends on it.
            warning_if(column.kind == "category" and _is_one_thing(labels, groups)),
            " ".join(named),
            extent=float(labels.counts[variants].sum() / labels.n),
            columns=here,
            rows=labels.rows(variants),
            picture=labels.bars([i for group in groups for i in group][:MOST_BARS], variants),
        )


def _is_one_thing(labels: Labels, groups: list[list[int]]) -> bool:
    """Among many names, DeWitt and De Witt may be two places. A slip is rare beside its label."""
    if len(labels.texts) <= MANY_NAMES:
        return True
    for usual, *others in groups:
        plain = {_plain(labels.texts[i]) for i in (usual, *others)}
        rarest = 1 if len(plain) <= len(others) else labels.counts[others].min()
        if labels.counts[usual] >= NAME_COMMONER_BY * rarest:
            return True
    return False


def _alike(labels: Labels, *, is_category: bool) -> list[list[int]]:
    """Groups of labels that are one, each with its usual spelling first."""
    groups: dict[str, list[int]] = defaultdict(list)
    for i, text in enumerate(labels.texts[:MOST_LABELS]):
        groups[folded(text)].append(i)
    if is_category:
        _join_slips(groups, labels)
    varied = [group for group in groups.values() if len(group) > 1]
    return sorted(varied, key=lambda group: -labels.counts[group[1:]].sum())


def _join_slips(groups: dict[str, list[int]], labels: Labels) -> None:
    """Where most labels are rare, a rare one beside a common one is no sign of anything."""
    rarest_usual = labels.counts[len(labels.counts) // 2] / SLIP_RARER_THAN_USUAL_BY
    rare = [key for key, group in groups.items() if labels.counts[group[0]] <= rarest_usual]
    starts = defaultdict(list)
    for key in groups if rare else ():
        starts[key[0], key[-1]].append(key)
    for key in rare:
        least = SLIP_RARER_BY * labels.counts[groups[key][0]]
        common = (
            k for k in starts[key[0], key[-1]] if groups[k] and labels.counts[groups[k][0]] >= least
        )
        if meant := next((other for other in common if is_slip(key, other)), None):
            groups[meant] += groups[key]
            groups[key] = []
