// What is accepted is a list of the names that `ignore=` takes.
import type { Remark, ReviewedTable } from "../payload/review";
import { plural } from "../shared/format";

export const isAccepted = ({ handles }: Remark, accepted: string[]): boolean =>
  handles.some((each) => accepted.includes(each));

export const isSuspect = (remark: Remark, accepted: string[]): boolean =>
  remark.suspect && !isAccepted(remark, accepted);

/** Taking back one of the findings that a bare code accepted leaves the others accepted. */
export function toggled(remark: Remark, all: Remark[], accepted: string[]): string[] {
  if (!isAccepted(remark, accepted)) return [...accepted, remark.handles[0]];
  const others = accepted.includes(remark.code)
    ? all.filter((each) => each.suspect && each.code === remark.code).map((each) => each.handles[0])
    : [];
  return [...new Set([...accepted, ...others])].filter((each) => !remark.handles.includes(each));
}

/** Accepting a thing accepts its other findings, which are about the same rows. */
export const toggledAll = (group: Remark[], all: Remark[], accepted: string[]): string[] =>
  group.reduce(
    (now, each) =>
      isAccepted(each, now) === isAccepted(group[0], accepted) ? toggled(each, all, now) : now,
    accepted,
  );

/** A string in JSON is one in Python too. */
export const ignoreArgument = (accepted: string[]): string =>
  `ignore=[${accepted.map((each) => JSON.stringify(each)).join(", ")}]`;

/** As `heading` in Python. */
export function heading(table: ReviewedTable, accepted: string[]): string {
  const { findings, size, omissions } = table;
  const things = table.things.filter((each) => each.some((i) => isSuspect(findings[i], accepted)));
  const count = findings.filter((each) => isAccepted(each, accepted)).length;
  return [
    size,
    things.length ? `${plural(things.length, "thing")} to look at` : "nothing suspect",
    count && `${plural(count, "finding")} accepted`,
    omissions.length && "not fully checked",
  ]
    .filter(Boolean)
    .join(" · ");
}
