import type { ReviewedColumn } from "../payload/review";
import { button } from "../shared/controls";
import { type Child, fill, html, setAttributes, setText } from "../shared/dom";
import { plural, whole } from "../shared/format";
import { chip } from "./remarks";
import { arrange, type Filter, isShownAlready, type Order, type SortKey } from "./rows";
import { thumbnail } from "./thumbnail";

interface Field {
  title: string;
  sort?: SortKey;
  /** As the table narrows it loses `kw-spare` cells, then `kw-second`, then `kw-optional`. */
  look?: string;
  cell(row: ReviewedColumn): Child;
}

const FIELDS: Field[] = [
  {
    title: "Column",
    sort: "name",
    cell: ({ name }) => html("button", { type: "button", title: name }, name || "(no name)"),
  },
  { title: "Kind", sort: "kind", look: "kw-soft kw-optional", cell: (row) => row.kind },
  { title: "n", sort: "n", look: "kw-number kw-second", cell: (row) => whole(row.n) },
  {
    title: "Missing",
    sort: "missing",
    look: "kw-number kw-second",
    cell: (row) => (row.missing ? whole(row.missing) : html("span", { class: "kw-soft" }, "0")),
  },
  { title: "Min", look: "kw-extreme kw-least kw-optional", cell: (row) => row.least },
  { title: "Histogram", look: "kw-snug", cell: (row) => thumbnail(row.name, row.thumbnail) },
  { title: "Max", look: "kw-extreme kw-optional", cell: (row) => row.greatest },
  {
    title: "Bins",
    sort: "best",
    look: "kw-number kw-soft kw-spare",
    cell: (row) => whole(row.best),
  },
  {
    title: "Step",
    sort: "step",
    look: "kw-number kw-soft kw-spare",
    cell: (row) => row.step || "–",
  },
  {
    title: "Findings",
    sort: "findings",
    cell: (row) => {
      const shown = row.findings.filter((each) => !isShownAlready(each, row));
      return html("span", { class: "kw-chips" }, ...shown.map(chip), !shown.length && "–");
    },
  },
];

/** The sortable table. Each row is built once, and only moved afterwards. */
export class ReviewTable {
  readonly element: HTMLElement;
  /** Says how many rows are out of sight below, and scrolls to them. */
  readonly below = button("", () => this.element.scrollBy(0, this.element.clientHeight * 0.75));
  private readonly body = html("tbody");
  private readonly heads: HTMLElement[];
  private readonly lines: HTMLElement[];
  private order: Order = { key: "findings", descending: true };
  private filter: Filter = { text: "", suspectOnly: false };

  constructor(
    private rows: ReviewedColumn[],
    open: (index: number) => void,
    signal: AbortSignal,
  ) {
    this.heads = FIELDS.map(({ title, sort, look }) =>
      html(
        "th",
        { scope: "col", class: look },
        sort ? button(title, () => this.sortBy(sort)) : title,
      ),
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
    this.element = html("div", { class: "kw-table kw-tall" }, table);
    this.below.className = "kw-below";
    this.element.addEventListener("scroll", () => this.countBelow(), { signal });
    const resized = new ResizeObserver(() => this.countBelow());
    for (const each of [this.element, table]) resized.observe(each);
    signal.addEventListener("abort", () => resized.disconnect());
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

  private countBelow(): void {
    const edge = this.element.getBoundingClientRect().bottom;
    const count = [...this.body.children].filter((line) => {
      const { top, bottom } = line.getBoundingClientRect();
      return (top + bottom) / 2 > edge;
    }).length;
    setText(this.below, `${plural(count, "more column")} below ↓`);
    // It keeps its room while the table scrolls, so that nothing under it moves.
    this.below.hidden = this.element.scrollHeight <= this.element.clientHeight;
    this.below.style.visibility = count ? "" : "hidden";
  }

  private sortBy(key: SortKey): void {
    this.order = {
      key,
      descending:
        this.order.key === key ? !this.order.descending : key !== "name" && key !== "kind",
    };
    this.refresh();
  }

  private refresh(): number {
    const direction = this.order.descending ? "descending" : "ascending";
    this.heads.forEach((head, i) => {
      setAttributes(head, { "aria-sort": FIELDS[i].sort === this.order.key && direction });
    });
    const shown = arrange(this.rows, this.order, this.filter);
    const none =
      !shown.length && html("tr", {}, html("td", { colspan: FIELDS.length }, "No column to show."));
    fill(this.body, none, ...shown.map((index) => this.lines[index]));
    return shown.length;
  }
}

function lineOf(row: ReviewedColumn): HTMLElement {
  return html(
    "tr",
    {},
    ...FIELDS.map(({ look, cell }, i) =>
      html(i ? "td" : "th", { class: look, scope: !i && "row" }, cell(row)),
    ),
  );
}
