"""The findings of a review, and a row for each of its columns."""

import json
from collections import Counter

import numpy as np

from knuth_widget._arrays import Floats
from knuth_widget._diagnosis.findings import Observation
from knuth_widget._diagnosis.profile.label_counts import COMMON_ROWS, Labels
from knuth_widget._diagnosis.reference import measures
from knuth_widget._diagnosis.reference.lineage import Lineage, lineages
from knuth_widget._files import Note, Remedy
from knuth_widget._review.column_review import ColumnReview
from knuth_widget._review.reports import remarks
from knuth_widget._review.result import TableReview
from knuth_widget._scenes.payload import review as payload
from knuth_widget._scenes.payload.parts import key_of
from knuth_widget._scenes.review.finding_pictures import pack_evidence, pack_thumbnail, shown_label
from knuth_widget._stats.posterior import mass_moments
from knuth_widget._wording import percent, plural

# A column of text shows this many of its commonest labels.
MOST_LABELS = 20


def rows_keys(review: TableReview) -> list[str]:
    """How the browser asks for the rows of each of the `observations`, and names that button."""
    keys, times = [], Counter[str]()
    for seen in review.observations:
        key = f"column {seen.columns[0] + 1}, {seen.code}" if seen.columns else seen.code
        times[key] += 1
        keys.append(f"{key} {times[key]}" if times[key] > 1 else key)
    return keys


def listed_columns(review: TableReview, overview: payload.ReviewedTable) -> list[ColumnReview]:
    """The column in each row of an overview, which stays as it is when a finding is accepted."""
    columns = {each.position: each for each in review.columns}
    return [columns[row["position"]] for row in overview["rows"]]


def pack_words(words: str) -> payload.Words:
    note = Note(words)
    parts: list[payload.Part] = [
        {"text": each.as_argument(), "option": each.option, "value": json.dumps(each.value)}
        if isinstance(each, Remedy)
        else {"text": each, "option": "", "value": ""}
        for each in note.parts
    ]
    return {"message": str(note), "parts": parts if note.remedies else []}


def pack_overview(review: TableReview) -> payload.ReviewedTable:
    index = {id(seen): i for i, seen in enumerate(review.observations)}
    columns = {each.position: each for each in review.columns}
    pasts = {each.now.position: each for each in lineages(review.table)}
    outlines = {at: _outline(columns[at], past) for at, past in pasts.items() if at in columns}
    keys = rows_keys(review)
    notes = [index[id(each)] for each in remarks.notes(review)]

    def remark(i: int, seen: Observation) -> payload.Remark:
        main = seen.columns[0] if seen.columns else -1
        column, is_shown = columns.get(main), seen.suspect or i in notes or bool(seen.picture)
        is_explored = column and column.summary and review.is_of_values(seen)
        rest = seen.text.removeprefix(seen.message)
        remedies = (Note(" To read it otherwise, pass ", each, ".") for each in seen.reread)
        return {
            **pack_words(Note(seen.message, rest, *remedies)),
            "code": seen.code,
            "subject": remarks.subject(review, seen),
            "suspect": seen.suspect,
            "handles": review.handles(seen),
            "rows": keys[i] if seen.has_rows and not review.table.is_chunked else "",
            "in_explorer": key_of(seen) if is_explored else "",
            "evidence": pack_evidence(review, seen, column, outlines.get(main))
            if is_shown
            else None,
        }

    def row(column: ColumnReview) -> payload.ReviewedColumn:
        data, summary, found = column.data, column.summary, review.about(column)
        past = pasts.get(column.position)
        marked = [
            o for o in found if review.status(o) == "suspect" and o.columns[0] == column.position
        ]
        places = np.vstack([np.zeros((0, 2)), *(review.table.places_of(o) for o in marked)])
        outline = outlines.get(column.position)
        return {
            "position": column.position,
            "name": str(column.name),
            "kind": data.kind,
            "missing": remarks.missing_share(column),
            "missing_text": remarks.missing_text(column),
            "least": summary.least.text if summary else "",
            "greatest": summary.greatest.text if summary else remarks.label_count(column),
            "thumbnail": pack_thumbnail(summary.thumbnail, places, outline) if summary else None,
            "labels": _label_bars(data.labels, past) if data.labels else [],
            "summary": "" if summary else _what_it_holds(column),
            "comparison": _comparison(past) if past else None,
            "findings": [index[id(each)] for each in found if not each.check.is_about_bins],
        }

    return {
        "title": review.opened.title,
        "size": remarks.size(review),
        "findings": [remark(*each) for each in enumerate(review.observations)],
        "things": [[index[id(seen)] for seen in group] for group in review.things],
        "notes": notes,
        "omissions": remarks.about_omissions(review, review.shown_omissions),
        "reading": [pack_words(each) for each in review.opened.notes],
        "rows": [row(each) for each in review.ranked(list(review.columns))],
    }


def _outline(column: ColumnReview, past: Lineage) -> Floats | None:
    """Dates and counters move on, so the reference has nothing where they are now."""
    if column.summary is None or past.pooled is None or past.moves_on:
        return None
    return column.summary.thumbnail.outline(past.pooled, past.past[-1].step)


def _label_bars(labels: Labels, past: Lineage | None) -> list[payload.LabelBar]:
    """Labels are bins without widths, so each share has the error that a bin would."""
    shown = min(labels.common, MOST_LABELS)
    counts = labels.counts[:shown]
    errors = mass_moments(counts, labels.n, len(labels.texts))[1]
    then = measures.shares(past.labels, past.n) if past and past.labels else None
    outlines = [None if then is None else then.get(text, 0) for text in labels.texts[:shown]]
    shares = counts / labels.n
    room = max([*(shares + errors), *filter(None, outlines)], default=1)
    return [
        {
            "label": shown_label(text),
            "size": round(float(share / room), 4),
            "error": round(float(error / room), 4),
            "outline": None if outline is None else round(float(outline / room), 4),
            "text": f"{percent(share)} ({count:,})",
            "is_marked": False,
        }
        for text, count, share, error, outline in zip(
            labels.texts, counts, shares, errors, outlines, strict=False
        )
    ]


def _what_it_holds(column: ColumnReview) -> str:
    data, labels = column.data, column.data.labels
    if labels is None:
        return "" if any(data.reason == each.message for each in data.observations) else data.reason
    shown, missing = (
        min(labels.common, MOST_LABELS),
        f", {data.missing:,} missing" * bool(data.missing),
    )
    held = f"{plural(data.n, 'value')}{missing}, with {remarks.label_count(column)}."
    if not shown:
        return f"{held} None is in {COMMON_ROWS} or more rows, so none is drawn."
    rest = percent(labels.counts[shown:].sum() / labels.n)
    return held + f" Those not drawn hold {rest} of the values." * (shown < len(labels.texts))


def _comparison(past: Lineage) -> payload.Comparison | None:
    now, then = past.now, past.pooled
    picture = measures.outlined(now, then)
    if picture is None or then is None or now.distribution is None:
        return None
    middles = [now.describe(each.quantile(0.5), 4) for each in (now.distribution, then)]
    is_date, unit = now.time == "date", " (seconds)" * (now.time == "duration")
    low, high = (each * (1000 if is_date else 1) for each in picture.span)
    return {
        "axis": {"label": f"{now.name}{unit}", "is_date": is_date},
        "low": low,
        "high": high,
        "is_log": picture.is_log,
        "shares": picture.heights.round(5).tolist(),
        "outline": picture.outline.round(5).tolist(),
        "summary": f"The median is about {middles[0]}, and was {middles[1]}.",
    }
