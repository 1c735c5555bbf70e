"""Separate columns as one, with one type, unit and clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import groupby
from typing import Any

import numpy as np

from knuth_widget._input.chunked.chunks import Chunks, Job, T
from knuth_widget._input.containers import units
from knuth_widget._input.containers.chunk import Chunk
from knuth_widget._input.containers.domain import Domain
from knuth_widget._wording import quote


def shared_domain(domains: dict[Any, Domain]) -> Domain:
    """The first group's unit and zone, and the finest tick. `domains` is by the groups' keys."""
    (key, first), *others = domains.items()
    for other_key, other in others:
        if _kind(other) != _kind(first):
            raise TypeError(
                f"The group {quote(key)} holds {_kind(first)}, and {quote(other_key)} holds "
                f"{_kind(other)}. Convert them to one kind."
            )
        if other.is_quantity:
            units.in_unit(f"The group {quote(other_key)}", other.with_unit(1.0), first.unit)
    agreed: dict[str, Any] = {
        name: None
        for name in ("declared", "precision")
        if any(getattr(other, name) != getattr(first, name) for _, other in others)
    }
    is_fine = any(each.tick == "ns" for each in domains.values())
    return replace(first, tick="ns" if is_fine else "us", **agreed)


def _kind(domain: Domain) -> str:
    if domain.time == "date":
        scale = f" on the {domain.scale} scale" if domain.scale else ""
        return f"dates{scale} with {'no' if domain.zone is None else 'a'} time zone"
    if domain.time:
        return "times of day" if domain.is_time_of_day else "durations"
    if domain.is_quantity:
        return "quantities with a unit"
    return "plain numbers" if domain.unit is None else f"numbers in {quote(str(domain.unit))}"


def converted(chunk: Chunk, domain: Domain) -> Chunk:
    """A chunk in a domain that `shared_domain` gave."""
    values, own = chunk.values, chunk.domain
    if domain.time and own.time and own.tick != domain.tick:
        values = values if chunk.missing is None else np.where(chunk.missing, 0, values)
        finer = domain.ticks_per_second // own.ticks_per_second
        if np.abs(values).max(initial=0) >= 2**63 // finer:
            raise ValueError(
                f"One group has times that another's type, {domain.dtype}, cannot hold. "
                "Give them one unit with astype()."
            )
        values = values * finer
    elif domain.time:
        values = values if own.time else np.zeros(len(values), dtype=np.int64)
    elif own.is_quantity and own.unit != domain.unit:
        values = units.in_unit("A group", own.with_unit(values.astype(np.float64)), domain.unit)
    if not domain.time and domain.precision is None and domain.declared is None:
        values = values.astype(np.float64, copy=False)
    return replace(chunk, values=values, domain=domain)


def has_values(chunk: Chunk) -> bool:
    """A group with none has no type either: an empty list is not a column of numbers."""
    absent = np.isnan(chunk.values) if chunk.values.dtype.kind == "f" else False
    return not np.all(absent | _missing(chunk))


def joined(chunks: Sequence[Chunk], domain: Domain) -> Chunk:
    """The rows of all, in a new array."""
    parts = [converted(each, domain) if has_values(each) else None for each in chunks]
    types = {part.values.dtype for part in parts if part is not None}
    # NumPy would join signed and unsigned integers as floats, which hold neither exactly.
    are_mixed_integers = len(types) > 1 and all(each.kind in "iu" for each in types)
    dtype = object if are_mixed_integers else np.result_type(*types or [np.float64])
    values, missing = [], []
    for chunk, part in zip(chunks, parts, strict=True):
        rows = len(chunk.values)
        values.append(np.zeros(rows, dtype) if part is None else part.values.astype(dtype))
        missing.append(np.ones(rows, bool) if part is None else _missing(part))
    return Chunk(np.concatenate(values), np.concatenate(missing), domain)


def _missing(chunk: Chunk) -> Any:
    return np.zeros(len(chunk.values), bool) if chunk.missing is None else chunk.missing


@dataclass(frozen=True)
class _Held:
    """A column in memory, among others that are chunked."""

    chunk: Chunk

    def __len__(self) -> int:
        return 1

    @staticmethod
    def run(jobs: Sequence[Any], _label: str) -> list[Any]:
        return [job.work({0: job.chunks.chunk}) for job in jobs]


class JoinedChunks(Chunks):
    """Columns of any kind, one after another, in the domain that they share."""

    def __init__(self, members: Sequence[Chunk | Chunks], domain: Domain, name: str = "") -> None:
        self.name, self.domain = name, domain
        self.members: list[Any] = [
            _Held(joined([each], domain)) if isinstance(each, Chunk) else each for each in members
        ]
        # The member that each chunk belongs to, and its number there.
        self.homes = [(m, i) for m, each in enumerate(self.members) for i in range(len(each))]

    def __len__(self) -> int:
        return len(self.homes)

    @staticmethod
    def run(jobs: Sequence[Job[T]], label: str) -> list[T]:
        pieces = [_by_member(job) for job in jobs]
        flat = [piece for each in pieces for piece in each]
        done: dict[int, T] = {}
        for kind in dict.fromkeys(type(piece.chunks) for piece in flat):
            same = [piece for piece in flat if type(piece.chunks) is kind]
            done.update(zip(map(id, same), kind.run(same, label), strict=True))
        return [
            reduce(job.merge, (done[id(piece)] for piece in each))
            for job, each in zip(jobs, pieces, strict=True)
        ]


def _by_member(job: Job[T]) -> list[Job[T]]:
    """One job for each member. A group of chunks that spans two of them is cut."""
    whole = job.chunks
    assert isinstance(whole, JoinedChunks)
    groups: dict[int, list[list[int]]] = {}
    for group in job.groups:
        for member, homes in groupby((whole.homes[i] for i in group), key=lambda home: home[0]):
            groups.setdefault(member, []).append([index for _, index in homes])
    return [
        Job(
            whole.members[member],
            own,
            partial(_renumbered, job.work, whole.domain, whole.homes.index((member, 0))),
            job.merge,
        )
        for member, own in groups.items()
    ]


def _renumbered(work: Any, domain: Domain, first: int, group: dict[int, Chunk]) -> Any:
    return work({first + index: converted(chunk, domain) for index, chunk in group.items()})
