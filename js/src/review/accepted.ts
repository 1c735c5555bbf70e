// What is accepted is a list of the names that `ignore=` takes.
import type { Remark, ReviewedTable } from "../payload/review";
import { plural } from "../shared/format";

export const isAccepted = ({ handles }: Remark, accepted: string[]): boolean =>
  handles.some((each) => accepted.includes(each));

export const isSuspect = (remark: Remark, accepted: string[]): boolean =>
  remark.suspect && !isAccepted(remark, accepted);

/** Only this finding changes. Others that were accepted with it, as by their code, stay so. */
export function toggled(remark: Remark, all: Remark[], accepted: string[]): string[] {
  if (!isAccepted(remark, accepted)) return [...accepted, remark.handles[0]];
  const kept = accepted.filter((each) => !remark.handles.includes(each));
  const lost = all.filter(
    (each) => each !== remark && isAccepted(each, accepted) && isSuspect(each, kept),
  );
  return [...kept, ...lost.map(({ handles }) => handles[0])];
}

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
