import { type Traits as ExplorerTraits, KEYS } from "../explorer/state";
import { mountExplorer } from "../explorer/view";
import type { ReviewedTable } from "../payload/review";
import { toggle } from "../shared/controls";
import { html, setText, whenChanged } from "../shared/dom";
import { plural } from "../shared/format";
import type { Store } from "../shared/model/store";
import { RowsPanel } from "../shared/rows";
import { widget } from "../shared/widget";
import { heading, isAccepted } from "./accepted";
import { FIRST_VIEW, type TableView } from "./arrange";
import { OpenedColumn } from "./opened";
import { notes, Things } from "./sentences";
import { ReviewTable } from "./table";
import type { Host } from "./words";

export interface Traits extends ExplorerTraits {
  _overview: ReviewedTable;
  _accepted: string[];
  _table_view: Partial<TableView>;
  _selected: number | null;
  _loaded: number | null;
  _host?: Host;
}

function whyUnopened(store: Store<Traits>): string {
  if (!store.get("_offline")) return store.isCodeless ? "Opening…" : "Waiting for the kernel…";
  if (!store.isKernelGone) return "It could not be opened.";
  return store.isCodeless ? "Press Refresh to open it." : "Run the cell again to open it.";
}

function mountReview(root: HTMLElement, store: Store<Traits>, signal: AbortSignal): void {
  const overview = store.get("_overview");
  const panel = store.get("_offline") ? undefined : new RowsPanel({ store });
  const setting = { panel, host: store.get("_host") };
  let asked = false;
  const open = (index: number): void => {
    asked = true;
    store.commit({ _selected: store.get("_selected") === index ? null : index });
  };
  const change = (view: Partial<TableView>): void =>
    store.set({ _table_view: { ...store.get("_table_view"), ...view } });

  const summary = html("span", { "aria-live": "polite" });
  const matched = html("span", { class: "kw-unseen", "aria-live": "polite" });
  const search = html("input", {
    type: "search",
    placeholder: "Filter by name, kind, finding",
    "aria-label": "Filter",
  });
  search.addEventListener("input", () => change({ text: search.value }));
  const suspect = toggle("Suspect only", (suspect_only) => change({ suspect_only }));
  const things = new Things(overview, (_accepted) => store.commit({ _accepted }), setting);
  const table = new ReviewTable(overview, open, change, signal);
  const hint = html("p", { class: "kw-hint" });
  const opened = new OpenedColumn(overview, setting, signal);
  const explorer = html("div", { class: "kw-opened" });
  const title = overview.title && html("strong", {}, overview.title);
  root.classList.add("kw-stack", "kw-review");
  root.append(
    html(
      "div",
      { class: "kw-row" },
      html("span", { class: "kw-subject" }, title, title && " · ", summary),
      html("div", { class: "kw-group kw-end" }, search, suspect.element, matched),
    ),
    things.element,
    table.element,
    html("div", { class: "kw-under" }, hint, table.below),
    opened.element,
    explorer,
    notes(overview, store.get("_accepted"), setting),
  );

  const [onceListed, onceChosen, onceOpened] = [whenChanged(), whenChanged(), whenChanged()];
  store.watch(() => {
    const {
      _accepted: accepted,
      _selected: selected,
      _loaded: loaded,
    } = store.some("_accepted", "_selected", "_loaded");
    const view = { ...FIRST_VIEW, ...store.get("_table_view") };
    const stated = accepted.join("\n");
    onceListed([stated, ...Object.values(view)], () => {
      // An echo from the kernel must not undo what is being typed.
      if (!search.matches(":focus")) search.value = view.text;
      suspect.input.checked = view.suspect_only;
      setText(summary, heading(overview, accepted));
      things.show(accepted, view.text);
      const count = table.show(view, accepted);
      setText(matched, view.text || view.suspect_only ? `${plural(count, "column")} shown` : "");
    });
    const row = selected === null ? undefined : overview.rows[selected];
    onceChosen([selected], () => opened.open(row));
    onceOpened([selected, loaded, stated], () => {
      const isWaiting = Boolean(row?.thumbnail) && selected !== loaded;
      table.mark(selected);
      opened.show(accepted);
      // The last column's explorer stays in place until the next comes, but takes no input.
      explorer.hidden = !row?.thumbnail || loaded === null || (isWaiting && !panel);
      explorer.inert = isWaiting;
      hint.hidden = !overview.rows.length || Boolean(row && !(isWaiting && explorer.hidden));
      setText(hint, row ? whyUnopened(store) : "Choose a column to explore it.");
      if (!asked || !row || isWaiting) return;
      asked = false;
      const first = opened.element.hidden ? explorer : opened.element;
      queueMicrotask(() => first.scrollIntoView({ block: "nearest" }));
    });
    const own =
      loaded === null ? [] : overview.rows[loaded].findings.map((i) => overview.findings[i]);
    const keys = own.flatMap((each) => (isAccepted(each, accepted) && each.in_explorer) || []);
    const _view = store.get("_view");
    if (String(_view.accepted ?? []) !== String(keys)) {
      store.commit({ _view: { ..._view, accepted: keys } });
    }
  });
  mountExplorer(explorer, store as unknown as Store<ExplorerTraits>, signal);
}

export default widget<Traits>(
  [...KEYS, "_accepted", "_table_view", "_selected", "_loaded"],
  mountReview,
);
