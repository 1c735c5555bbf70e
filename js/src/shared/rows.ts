import type { Excerpt } from "../payload/explorer";
import { button } from "./controls";
import { fill, html, setText } from "./dom";
import { whole } from "./format";
import type { Store } from "./model/store";
import { shortNames } from "./names";

const LONGEST_HEADING_CHARACTERS = 32;

type Channel = Pick<Store<object>, "send" | "onMessage" | "isCodeless">;

/** The rows of a selection or a finding, a page at a time. They are messages, and never stored. */
export class RowsPanel {
  private readonly caption = html("p", { class: "kw-hint", role: "status" });
  private readonly previous = button("Previous", () => this.turn(this.shown?.previous));
  private readonly next = button("Next", () => this.turn(this.shown?.next));
  private readonly pager = html("span", { class: "kw-tools" }, this.previous, this.next);
  private readonly table = html("div", {
    class: "kw-rows-scroll",
    tabindex: 0,
    role: "region",
    "aria-label": "First rows",
  });
  readonly element = html("div", { class: "kw-rows", hidden: true });
  private readonly store: Channel;
  /** Every view of a widget hears each answer, and takes only the one to its latest request. */
  private request = "";
  private subject = "";
  private shown?: Excerpt;
  private opener?: HTMLElement;

  constructor({ store }: { store: Channel }) {
    this.store = store;
    this.previous.setAttribute("aria-label", "Previous rows");
    this.next.setAttribute("aria-label", "Next rows");
    store.onMessage((message) => {
      if ((message as Excerpt).request === this.request) this.show(message as Excerpt);
    });
  }

  /** `of` is a finding's code, or "selection". `place` puts the panel where it belongs. */
  button(of: string, place: (panel: HTMLElement) => void): HTMLButtonElement {
    const opener = button("Rows", () => {
      const wasOpen = this.opener === opener;
      this.close();
      if (wasOpen) return;
      this.opener = opener;
      opener.setAttribute("aria-expanded", "true");
      this.element.hidden = false;
      place(this.element);
      this.ask(of);
    });
    opener.setAttribute("aria-expanded", "false");
    opener.setAttribute("aria-label", `Rows: ${of.replaceAll("_", " ")}`);
    return opener;
  }

  isOpenAt(opener: HTMLElement): boolean {
    return this.opener === opener;
  }

  /** The rows of what was asked before go at once, or they would be read as those of `of`. */
  ask(of: string): void {
    this.subject = of;
    this.pager.hidden = true;
    setText(this.caption, this.store.isCodeless ? "Working…" : "Waiting for the kernel…");
    fill(this.element, html("div", { class: "kw-rows-caption" }, this.caption, this.pager));
    this.turn(0);
  }

  close(): void {
    this.opener?.setAttribute("aria-expanded", "false");
    this.opener = undefined;
    this.request = "";
    this.element.hidden = true;
    fill(this.element);
    fill(this.table);
  }

  private turn(start?: number | null): void {
    if (typeof start !== "number") return;
    this.request = Math.random().toString(36).slice(2);
    this.store.send({ rows: this.subject, request: this.request, start });
  }

  private show(excerpt: Excerpt): void {
    const { caption, cells, previous, next } = excerpt;
    this.shown = excerpt;
    setText(this.caption, caption);
    this.pager.hidden = previous === null && next === null;
    // A button that is truly disabled would drop the focus on the last page.
    this.previous.setAttribute("aria-disabled", String(previous === null));
    this.next.setAttribute("aria-disabled", String(next === null));
    fill(this.table, tableOf(excerpt));
    if (!cells.length) this.table.remove();
    else if (!this.table.parentNode) this.element.append(this.table);
  }
}

function tableOf(excerpt: Excerpt): HTMLElement {
  const { names, positions, cells, index_names, index, leads, copies } = excerpt;
  const all = [...index_names, ...names.map((name) => name || "value")];
  const heading = (text: string, full = text): HTMLElement =>
    html("th", { scope: "col", title: full !== text && full }, text);
  const cell = (text: string, kind: string | false = false): HTMLElement =>
    html("td", { class: kind }, text);
  const line = (row: string[], i: number): HTMLElement => {
    const original = copies && copies[i] !== positions[i] ? copies[i] : null;
    return html(
      "tr",
      { class: copies && original === null && "kw-original" },
      cell(whole(positions[i])),
      copies && cell(original === null ? "" : whole(original), "kw-row-label"),
      ...index[i].map((text) => cell(text, "kw-row-label")),
      ...row.map((text, j) => cell(text, j < leads ? "kw-lead" : "kw-other")),
    );
  };
  const headings = shortNames(all, LONGEST_HEADING_CHARACTERS).map((text, j) =>
    heading(text, all[j]),
  );
  return html(
    "table",
    {},
    html("thead", {}, html("tr", {}, heading("row"), copies && heading("repeats"), ...headings)),
    html("tbody", {}, ...cells.map(line)),
  );
}
