import type { Remark, ReviewedColumn, ReviewedTable } from "../payload/review";
import { button } from "../shared/controls";
import { type Child, fill, html, setAttributes, setText } from "../shared/dom";
import { plural } from "../shared/format";
import { shortNames } from "../shared/names";
import { isAccepted } from "./accepted";
import { arrange, codeName, FIRST_VIEW, type SortKey, type TableView } from "./arrange";
import { labelThumbnail, thumbnail } from "./thumbnail";

/** A name gets this share of the table's width, at about this many pixels a character. */
const [NAME_SHARE, NAME_CHARACTER] = [0.38, 8.5];
const LONGEST_NAME_CHARACTERS = 36;

interface Field {
  title: string;
  sort?: SortKey;
  /** As the table narrows it loses `kw-second` cells, and then `kw-optional`. */
  look?: string;
  /** The name and the findings are filled in later, since they change. */
  cell(row: ReviewedColumn): Child;
}

const FIELDS: Field[] = [
  {
    title: "Column",
    sort: "name",
    cell: ({ name }) => html("button", { type: "button", title: name, "aria-label": name || null }),
  },
  { title: "Kind", sort: "kind", look: "kw-soft kw-second", cell: (row) => row.kind },
  {
    title: "Missing",
    sort: "missing",
    look: "kw-number kw-optional",
    cell: (row) => html("span", { class: !row.missing && "kw-soft" }, row.missing_text),
  },
  { title: "Min", look: "kw-extreme kw-least kw-optional", cell: (row) => row.least },
  {
    title: "Picture",
    look: "kw-snug",
    cell: ({ name, thumbnail: shape, labels }) =>
      shape ? thumbnail(name, shape) : labels.length > 0 && labelThumbnail(name, labels),
  },
  {
    title: "Max",
    look: "kw-extreme kw-optional",
    cell: (row) => html("span", { class: !row.thumbnail && "kw-soft" }, row.greatest),
  },
  { title: "Findings", sort: "findings", cell: () => html("span", { class: "kw-chips" }) },
];

/** The sortable table. Each row is built once, and only moved afterwards. */
export class ReviewTable {
  readonly element: HTMLElement;
  /** Says how many rows are out of sight below, and scrolls to them. */
  readonly below = button("", () => this.element.scrollBy(0, this.element.clientHeight * 0.75));
  private readonly body = html("tbody");
  private readonly heads: HTMLElement[];
  private readonly lines: HTMLElement[];
  private view = FIRST_VIEW;
  private room = 0;

  constructor(
    private overview: ReviewedTable,
    open: (index: number) => void,
    change: (view: Partial<TableView>) => void,
    signal: AbortSignal,
  ) {
    const sortBy = (sort: SortKey): void => {
      const isByWords = sort === "name" || sort === "kind";
      change({ sort, descending: this.view.sort === sort ? !this.view.descending : !isByWords });
    };
    this.heads = FIELDS.map(({ title, sort, look }) =>
      html("th", { scope: "col", class: look }, sort ? button(title, () => sortBy(sort)) : title),
    );
    this.lines = overview.rows.map((row, index) => {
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
    const resized = new ResizeObserver(() => {
      // Names that change the table's size inside this callback would be reported as a loop.
      requestAnimationFrame(() => this.writeNames());
      this.countBelow();
    });
    for (const each of [this.element, table]) resized.observe(each);
    signal.addEventListener("abort", () => resized.disconnect());
    this.writeNames();
  }

  /** Gives the number of rows that pass the filter. */
  show(view: TableView, accepted: string[]): number {
    const { rows, findings } = this.overview;
    this.view = view;
    const direction = view.descending ? "descending" : "ascending";
    this.heads.forEach((head, i) => {
      setAttributes(head, { "aria-sort": FIELDS[i].sort === view.sort && direction });
    });
    const shown = arrange(this.overview, view, accepted);
    for (const index of shown) {
      const found = rows[index].findings.map((i) => findings[i]).filter(({ suspect }) => suspect);
      const chips = found.map((each) => chip(each, accepted));
      const distinct = new Map(chips.map((each) => [each.textContent, each]));
      fill(this.lines[index].querySelector(".kw-chips") as Element, ...distinct.values());
    }
    const none =
      !shown.length && html("tr", {}, html("td", { colspan: FIELDS.length }, "No column to show."));
    fill(this.body, none, ...shown.map((index) => this.lines[index]));
    return shown.length;
  }

  mark(selected: number | null): void {
    this.lines.forEach((line, index) => {
      line.classList.toggle("kw-selected", index === selected);
      line.querySelector("button")?.setAttribute("aria-expanded", String(index === selected));
    });
  }

  /** Names that share a long start are cut so that they still differ. */
  private writeNames(): void {
    const fitting = Math.floor((this.element.clientWidth * NAME_SHARE) / NAME_CHARACTER);
    const room = Math.min(fitting || LONGEST_NAME_CHARACTERS, LONGEST_NAME_CHARACTERS);
    if (room === this.room) return;
    this.room = room;
    const names = this.overview.rows.map(({ name }) => name || "(no name)");
    shortNames(names, room).forEach((name, index) => {
      setText(this.lines[index].querySelector("button") as Element, name);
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
}

/** Only a suspect finding has colour. Its sign and the word carry the rest. */
function chip(remark: Remark, accepted: string[]): HTMLElement {
  // A tooltip could not word an option as the host does.
  const [name, title] = [codeName(remark.code), !remark.parts.length && remark.message];
  return isAccepted(remark, accepted)
    ? html("span", { class: "kw-chip", title }, "✓ ", html("span", {}, `${name} accepted`))
    : html(
        "span",
        { class: "kw-chip kw-warning", title },
        html("b", {}, "! "),
        html("span", {}, name),
      );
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
