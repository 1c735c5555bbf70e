"""One label that is written in several ways, or mistyped."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from knuth_widget._diagnosis.checks import FILLED_IN, Check
from knuth_widget._diagnosis.findings import Observation, warning_if
from knuth_widget._diagnosis.profile.label_counts import Labels
from knuth_widget._diagnosis.table_checks import NotChecked, table_check
from knuth_widget._diagnosis.table_data import ColumnData, TableData
from knuth_widget._diagnosis.text.common import (
    FEW_SHARE,
    MOST_LABELS,
    RARER_BY,
    about_labels,
    text_columns,
)
from knuth_widget._diagnosis.text.garbled import damaged_labels
from knuth_widget._diagnosis.text.partners import dissents
from knuth_widget._diagnosis.text.typos import find_typos
from knuth_widget._wording import plural

# With more labels than this a column holds names, among which DeWitt and De Witt may be two.
MANY_NAMES = 200

# Accents, and what takes no room. The marks of Indic and Thai scripts and of kana are letters.
_UNSEEN = re.compile("[\u0300-\u036f\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2064\ufeff\x00-\x08]")
# Unicode does not take these letters apart into a plain one and its mark.
_STROKED = str.maketrans("øłđħıŧ", "oldhit")
# Punctuation that means nothing, unless it is a sign (A-, -1) or stands between digits (1.5, 1-5).
_PUNCTUATION = r"\s.,;:!?'\"`´‘’“”()\[\]_/\\\u2010-\u2015-"
_BETWEEN_DIGITS = re.compile(rf"(?<=\d)[{_PUNCTUATION}]+(?=\d)")
_SIGN = re.compile(r"(?<![\w.])[-.](?=\d)|(?<=\w)-(?=\s*$)")
_IDLE = re.compile(f"[{_PUNCTUATION}]+")
# Case tells apart one or two letters, units, short words with a capital inside, and codes.
_SYMBOL = re.compile(r"[^\W_]{1,2}|\w{1,4}/\w{1,3}|(?=.{3,6}$)\S*[a-z][A-Z]\S*|\S*\d\S*")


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


@table_check(Check("spelling", "text", FILLED_IN, rows_at_fault=True), needs_rows=False)
def check_spelling(table: TableData) -> Iterator[Observation | NotChecked]:
    for column, trimmed in text_columns(table):
        labels = column.untrimmed or trimmed
        if len(labels.texts) > MOST_LABELS:
            reason = f"only the {MOST_LABELS:,} commonest labels are compared"
            yield NotChecked(reason, (column.position,), is_expected=True, is_routine=True)
        damaged = {trimmed.texts[i] for i in damaged_labels(table, column)}
        groups: dict[str, list[int]] = defaultdict(list)
        for i, text in enumerate(labels.texts[:MOST_LABELS]):
            if damaged.isdisjoint([text, text.strip()]):
                groups[folded(text)].append(i)
        usual = {labels.texts[i].strip(): int(labels.counts[i]) for i, *_ in groups.values()}
        # A few capitals are an abbreviation, and AUS is no typo of AUT.
        words = {t.casefold(): count for t, count in usual.items() if len(t) > 3 or not t.isupper()}
        witnessed = (each for each in table.once(dissents).get(column, ()) if each.is_typo)
        for pair in (find_typos(words) | {each.text: each.expected for each in witnessed}).items():
            typo, meant = map(folded, pair)
            if typo != meant and typo in groups and meant in groups:
                groups[meant] += groups.pop(typo)
        varied = [group for group in groups.values() if len(group) > 1]
        if varied and _does_case_tell(labels, groups):
            varied = [part for each in varied for part in _by_case(each, labels) if len(part) > 1]
        if varied:
            slips = _slips(column, labels, varied)
            yield replace(_finding(column, labels, slips or varied), severity=warning_if(slips))


def _does_case_tell(labels: Labels, groups: dict[str, list[int]]) -> bool:
    """AA, Aa and aa are three genotypes, and mW is not MW, unless the column shows otherwise.

    It does if a word varies by case, as Yes and yes do, or if nearly all cells have one case.
    """
    for group in groups.values():
        words = {labels.texts[i].strip() for i in group} if len(group) > 1 else set()
        if len({*map(str.lower, words)}) < len(words) and not any(map(_SYMBOL.fullmatch, words)):
            return False
    cases: Counter[str] = Counter()
    for text, count in zip(labels.texts[:MOST_LABELS], labels.counts.tolist(), strict=False):
        case = "upper" if text == text.upper() else "lower" if text.islower() else "mixed"
        cases["title" if case == "mixed" and text.istitle() else case] += count
    is_uniform = max(cases.values()) >= (1 - FEW_SHARE) * cases.total() and "mixed" not in cases
    return not (is_uniform and 1 < len(groups) <= MANY_NAMES)


def _by_case(group: list[int], labels: Labels) -> list[list[int]]:
    texts = [labels.texts[i].strip() for i in group]
    if not any(map(_SYMBOL.fullmatch, texts)) or len(set(map(folded, texts))) > 1:
        return [group]
    parts = defaultdict(list)
    for i, text in zip(group, texts, strict=True):
        parts[tuple(c.isupper() for c in text if c.isalpha())].append(i)
    return list(parts.values())


def _finding(column: ColumnData, labels: Labels, groups: list[list[int]]) -> Observation:
    groups = sorted(groups, key=lambda group: -labels.counts[group[1:]].sum())
    meant = {i: labels.texts[usual] for usual, *others in groups for i in others}
    named = [
        f"{labels.quoted([usual])} is also written {labels.quoted(others)}."
        for usual, *others in groups[:2]
    ]
    if more := len(groups) - len(named):
        named.append(f"{plural(more, 'more label')} {'varies' if more == 1 else 'vary'} too.")
    if column.untrimmed and any(labels.texts[i] != labels.texts[i].strip() for i in meant):
        named.append("The spaces around them are in the file, and were trimmed on reading.")
    return about_labels("spelling", column, labels, meant, " ".join(named))


def _slips(column: ColumnData, labels: Labels, groups: list[list[int]]) -> list[list[int]]:
    """The same groups, with only the variants that are surely mistakes."""
    if column.kind == "category" and len(labels.texts) <= MANY_NAMES:
        return groups
    if labels.counts[labels.counts > 1].sum() < labels.n / 2:
        return []  # Prose is written in many ways, and no count depends on it.

    def is_slip(at: int, usual: int) -> bool:
        """It must be rare beside its label, unless it differs only by case or the unseen."""
        text, meant = labels.texts[at], labels.texts[usual]
        if folded(text) != folded(meant):
            return True  # A typo has had to show its evidence already.
        count = 1 if _plain(text) == _plain(meant) else labels.counts[at]
        return bool(labels.counts[usual] >= RARER_BY * count)

    kept = ([usual, *(at for at in others if is_slip(at, usual))] for usual, *others in groups)
    return [each for each in kept if len(each) > 1]
