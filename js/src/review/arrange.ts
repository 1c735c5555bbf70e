import type { Remark, ReviewedTable } from "../payload/review";
import { isSuspect } from "./accepted";

export type SortKey = "name" | "kind" | "missing" | "findings";

/** The sort and the filter. */
export interface TableView {
  sort: SortKey;
  descending: boolean;
  text: string;
  suspect_only: boolean;
}

export const FIRST_VIEW: TableView = {
  sort: "findings",
  descending: true,
  text: "",
  suspect_only: false,
};

export const codeName = (code: string): string => code.replaceAll("_", " ");

/** Whether every word that was typed is in one of the names, or in a finding's code. */
export function matches(typed: string, names: string[], found: Remark[]): boolean {
  const codes = found.flatMap(({ code }) => [code, codeName(code)]);
  const text = [...names, ...codes].join(" ").toLowerCase();
  return typed
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

/** The indices of the rows to show, in order. Rows come from Python worst first. */
export function arrange(
  { rows, findings }: Pick<ReviewedTable, "rows" | "findings">,
  { sort, descending, text, suspect_only }: TableView,
  accepted: string[],
): number[] {
  const byName = new Intl.Collator(undefined, { numeric: true }).compare;
  const compare = (a: number, b: number): number => {
    if (sort === "name" || sort === "kind") return byName(rows[a][sort], rows[b][sort]);
    return sort === "missing" ? rows[a].missing - rows[b].missing : b - a;
  };
  return [...rows.keys()]
    .filter((i) => {
      const found = rows[i].findings.map((each) => findings[each]);
      const isWanted = !suspect_only || found.some((each) => isSuspect(each, accepted));
      return isWanted && matches(text, [rows[i].name, rows[i].kind], found);
    })
    .sort((a, b) => (descending ? -1 : 1) * compare(a, b) || a - b);
}
