import type { Remark, ReviewedColumn } from "../payload/review";

export type SortKey = "name" | "kind" | "n" | "missing" | "best" | "step" | "findings";

export interface Order {
  key: SortKey;
  descending: boolean;
}

export interface Filter {
  text: string;
  suspectOnly: boolean;
}

export const isSuspect = ({ status }: Remark): boolean => status === "suspect";

/** The count of missing values and the log axis say as much as these notes do. */
export const isShownAlready = ({ status, code }: Remark, row: ReviewedColumn): boolean =>
  status === "info" &&
  ((code === "dropped" && row.missing > 0) || (code === "long_tail" && row.thumbnail.is_log));

export const codeName = (code: string): string => code.replace("_", " ");

/** The indices of the rows to show, in order. Rows come from Python worst first. */
export function arrange(
  rows: ReviewedColumn[],
  { key, descending }: Order,
  filter: Filter,
): number[] {
  const words = filter.text.toLowerCase().split(/\s+/);
  const matches = (row: ReviewedColumn): boolean => {
    const codes = row.findings.flatMap(({ code }) => [code, codeName(code)]);
    const text = [row.name, row.kind, ...codes].join(" ").toLowerCase();
    return (
      (!filter.suspectOnly || row.findings.some(isSuspect)) &&
      words.every((word) => text.includes(word))
    );
  };
  const byName = new Intl.Collator(undefined, { numeric: true }).compare;
  const compare = (a: number, b: number): number => {
    if (key === "name" || key === "kind") return byName(rows[a][key], rows[b][key]);
    if (key === "findings") return b - a;
    if (key === "step") return (rows[a].step_size ?? 0) - (rows[b].step_size ?? 0);
    return rows[a][key] - rows[b][key];
  };
  const shown = [...rows.keys()].filter((i) => matches(rows[i]));
  return shown.sort((a, b) => (descending ? -1 : 1) * compare(a, b) || a - b);
}
