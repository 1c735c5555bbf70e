import type { Remark, ReviewedTable } from "../payload/review";
import { button } from "../shared/controls";
import { type Child, fill, html, setText } from "../shared/dom";
import { finding } from "../shared/findings";
import { plural } from "../shared/format";
import type { RowsPanel } from "../shared/rows";
import { CodeLine } from "../shared/take";
import { ignoreArgument, isAccepted, toggled } from "./accepted";
import { codeName, matches } from "./arrange";
import { evidence } from "./evidence";
import { type Host, worded } from "./words";

/** More than these would push the table, or the next cell, out of sight. The rest are folded. */
const [MOST_THINGS, MOST_NOTES] = [6, 3];

/** What sentences can call on. Without `panel` there is no kernel to ask for rows. */
export interface Setting {
  panel?: RowsPanel;
  host?: Host;
}

/** A finding in words, beside its picture. */
export class Sentence {
  readonly element: HTMLElement;
  private readonly acts = html("span", { class: "kw-sentence-acts" });
  private readonly words: Child[];

  /** `lead` comes before the subject. */
  constructor(
    readonly remark: Remark,
    { panel, host }: Setting,
    private lead = "",
    private accept?: HTMLButtonElement,
  ) {
    this.words = worded(remark, host);
    const { subject, rows, code, evidence: picture } = remark;
    const opener = rows && panel?.button(rows, (table) => this.element.append(table));
    for (const each of [opener, accept]) {
      if (!each) continue;
      each.setAttribute("aria-description", `${subject}, ${codeName(code)}`);
      this.acts.append(each);
    }
    this.element = html(
      "li",
      { class: lead ? "kw-sentence kw-same-rows" : "kw-sentence", "data-code": code },
      html("span"),
      html("span"),
      picture && evidence(subject, picture),
      this.acts,
    );
  }

  show(accepted: string[]): this {
    const { remark, accept } = this;
    const isTaken = isAccepted(remark, accepted);
    const said = finding({ severity: "info", suspect: remark.suspect && !isTaken, message: "" });
    const [badge, text] = said.children;
    const subject = html("strong", {}, remark.subject);
    fill(text, this.lead, subject, isTaken ? " Accepted: " : " ", ...this.words);
    this.element.classList.toggle("kw-quiet", said.classList.contains("kw-quiet"));
    this.element.children[1].replaceWith(text);
    this.element.children[0].replaceWith(badge);
    if (accept) setText(accept, isTaken ? "Undo" : "Accept");
    return this;
  }
}

/** What is suspect, what was not checked, and the `ignore=` for what has been accepted. */
export class Things {
  readonly element: HTMLElement;
  private readonly groups: Sentence[][];
  private readonly more = button("", () => this.unfold());
  private readonly code = new CodeLine();
  private readonly ignore?: HTMLElement;
  /** The names and kinds of each finding's columns, which the filter goes by. */
  private readonly names = new Map<Remark, string[]>();
  private isFolded = true;
  private shown: [accepted: string[], typed: string] = [[], ""];

  constructor(table: ReviewedTable, accept: (accepted: string[]) => void, setting: Setting) {
    const { findings } = table;
    for (const each of findings) this.names.set(each, [each.subject]);
    for (const row of table.rows) {
      for (const i of row.findings) this.names.get(findings[i])?.push(row.kind);
    }
    this.groups = table.things.map((group) =>
      group.map((index, i) => {
        const press = button("", () => accept(toggled(findings[index], findings, this.shown[0])));
        return new Sentence(findings[index], setting, i ? "The same rows: " : "", press);
      }),
    );
    this.more.className = "kw-more-things";
    if (!setting.host) {
      const hint = html("span", { class: "kw-hint" }, "To keep these accepted, pass");
      this.ignore = html("div", { class: "kw-ignore" }, hint, this.code.element, this.code.copy);
    }
    this.code.copy.setAttribute("aria-label", "Copy Python: the ignore argument");
    this.element = html(
      "div",
      { class: "kw-things" },
      list(...this.groups.flat().map(({ element }) => element)),
      this.more,
      list(...table.omissions.map((message) => finding({ severity: "warning", message }))),
      this.ignore,
    );
  }

  show(accepted: string[], typed: string): void {
    const isNew = accepted !== this.shown[0];
    this.shown = [accepted, typed];
    const wanted = this.groups.filter((group) =>
      group.some(({ remark }) => matches(typed, this.names.get(remark) ?? [], [remark])),
    );
    const isLong = wanted.length > MOST_THINGS + 1;
    const visible = new Set(isLong && this.isFolded ? wanted.slice(0, MOST_THINGS) : wanted);
    for (const group of this.groups) {
      for (const each of group)
        (isNew ? each.show(accepted) : each).element.hidden = !visible.has(group);
    }
    this.more.hidden = !isLong;
    this.more.setAttribute("aria-expanded", String(!this.isFolded));
    const rest = plural(wanted.length - MOST_THINGS, "more thing");
    setText(this.more, this.isFolded ? `Show ${rest}` : "Show fewer");
    if (this.ignore) this.ignore.hidden = !accepted.length;
    this.code.show(ignoreArgument(accepted));
  }

  private unfold(): void {
    this.isFolded = !this.isFolded;
    this.show(...this.shown);
  }
}

/** What is not suspect and still worth knowing, and how the file was read. */
export function notes(table: ReviewedTable, accepted: string[], setting: Setting): HTMLElement {
  const found = table.notes.map((i) => new Sentence(table.findings[i], setting).show(accepted));
  const reading = table.reading.map((words) => {
    const line = finding({ severity: "info", message: "" });
    fill(line.children[1], ...worded(words, setting.host));
    return line;
  });
  const folded = (items: HTMLElement[], what: string): HTMLElement =>
    items.length <= MOST_NOTES
      ? list(...items)
      : html("details", {}, html("summary", {}, `${items.length} ${what}`), list(...items));
  return html(
    "div",
    { class: "kw-things" },
    folded(
      found.map(({ element }) => element),
      "notes that are not suspect",
    ),
    folded(reading, "notes on how the file was read"),
  );
}

export const list = (...items: Child[]): HTMLElement =>
  html("ul", { class: "kw-findings" }, ...items);
