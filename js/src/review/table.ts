import { bars, edgesOf } from "../explorer/bars";
import type { ReviewedColumn } from "../payload/review";
import { wholes } from "../shared/buffers";
import { button } from "../shared/controls";
import { fill, html, setAttributes, svg } from "../shared/dom";
import { whole } from "../shared/format";
import { path } from "../shared/plot";
import { arrange, codeName, type Filter, type Order, type SortKey } from "./rows";

const SPARK = { left: 0, right: 120, top: 0, bottom: 24 };
const COLUMNS: [SortKey | null, string, string][] = [
  ["name", "Column", ""],
  ["n", "n", "kw-number kw-optional"],
  ["missing", "Missing", "kw-number kw-optional"],
  [null, "Histogram", ""],
  ["best", "Bins", "kw-number kw-optional"],
  ["step", "Step", "kw-number kw-optional"],
  ["findings", "Findings", ""],
];

/** The sortable table. Each row is built once, and only moved afterwards. */
export class ReviewTable {
  readonly element: HTMLElement;
  private readonly body = html("tbody");
  private readonly heads: HTMLElement[];
  private readonly lines: HTMLElement[];
  private order: Order = { key: "findings", descending: true };
  private filter: Filter = { text: "", warningsOnly: false };

  constructor(
    private rows: ReviewedColumn[],
    open: (index: number) => void,
  ) {
    this.heads = COLUMNS.map(([key, text, kind]) =>
      html("th", { scope: "col", class: kind }, key ? button(text, () => this.sortBy(key)) : text),
    );
    this.lines = rows.map((row, index) => {
      const line = lineOf(row);
      line.addEventListener("click", () => open(index));
      return line;
    });
    const table = html(
      "table",
      { "aria-label": "Columns" },
      html("thead", {}, html("tr", {}, ...this.heads)),
      this.body,
    );
    this.element = html("div", { class: "kw-table" }, table);
    this.refresh();
  }

  /** Gives the number of rows that pass. */
  narrow(filter: Filter): number {
    this.filter = filter;
    return this.refresh();
  }

  mark(selected: number | null): void {
    this.lines.forEach((line, index) => {
      line.classList.toggle("kw-selected", index === selected);
      line.querySelector("button")?.setAttribute("aria-expanded", String(index === selected));
    });
  }

  private sortBy(key: SortKey): void {
    this.order = {
      key,
      descending: this.order.key === key ? !this.order.descending : key !== "name",
    };
    this.refresh();
  }

  private refresh(): number {
    const direction = this.order.descending ? "descending" : "ascending";
    this.heads.forEach((head, i) => {
      setAttributes(head, { "aria-sort": COLUMNS[i][0] === this.order.key && direction });
    });
    const shown = arrange(this.rows, this.order, this.filter);
    const none =
      !shown.length &&
      html("tr", {}, html("td", { colspan: COLUMNS.length }, "No column to show."));
    fill(this.body, none, ...shown.map((index) => this.lines[index]));
    return shown.length;
  }
}

function lineOf(row: ReviewedColumn): HTMLElement {
  const chips = row.findings.map(({ code, severity, message }) =>
    html(
      "span",
      { class: `kw-chip kw-${severity}`, title: message },
      severity === "warning" && html("b", {}, "! "),
      codeName(code),
    ),
  );
  const cells = [
    html("button", { type: "button", title: row.name }, row.name || "(no name)"),
    whole(row.n),
    whole(row.missing),
    spark(row),
    whole(row.best),
    row.step || "–",
    html("span", { class: "kw-chips" }, ...chips, !chips.length && "none"),
  ];
  return html(
    "tr",
    {},
    ...cells.map((cell, i) =>
      html(i ? "td" : "th", { class: COLUMNS[i][2], scope: !i && "row" }, cell),
    ),
  );
}

function spark(row: ReviewedColumn): SVGElement {
  const levels = wholes({ type: "uint8", data: row.spark });
  const tops = Array.from(levels, (level) => SPARK.bottom * (1 - level / 255));
  const edges = edgesOf({ lo: SPARK.left, hi: SPARK.right }, levels.length, Number);
  return svg(
    "svg",
    {
      role: "img",
      "aria-label": `Histogram of ${row.name}`,
      viewBox: `0 0 ${SPARK.right} ${SPARK.bottom}`,
      preserveAspectRatio: "none",
    },
    path(
      "kw-spark",
      bars(edges, tops, SPARK, (k) => levels[k] > 0),
    ),
  );
}
