import { Actions } from "../explorer/actions";
import { type Traits as ExplorerTraits, KEYS } from "../explorer/state";
import { mountExplorer } from "../explorer/view";
import type { ReviewedTable } from "../payload/review";
import { toggle } from "../shared/controls";
import { html, setText, whenChanged } from "../shared/dom";
import { plural } from "../shared/format";
import type { Store } from "../shared/model/store";
import { RowsPanel } from "../shared/rows";
import { widget } from "../shared/widget";
import { notes, remarkList } from "./remarks";
import { isSuspect } from "./rows";
import { ReviewTable } from "./table";

export interface Traits extends ExplorerTraits {
  _sheet: ReviewedTable;
  _selected: number | null;
  _loaded: number | null;
}

function mountReview(root: HTMLElement, store: Store<Traits>, signal: AbortSignal): void {
  const sheet = store.get("_sheet");
  const explorerStore = store as unknown as Store<ExplorerTraits>;
  const actions = new Actions(explorerStore);
  const panel = actions.offline ? undefined : new RowsPanel(actions);
  let asked = false;
  const open = (index: number): void => {
    asked = true;
    store.commit({ _selected: store.get("_selected") === index ? null : index });
  };
  const table = new ReviewTable(sheet.rows, open, signal);
  const matched = html("span", { class: "kw-unseen", "aria-live": "polite" });
  const search = html("input", {
    type: "search",
    placeholder: "Filter by name, kind, finding",
    "aria-label": "Filter",
  });
  const narrow = (): void => {
    const count = table.narrow({ text: search.value, suspectOnly: suspect.input.checked });
    setText(matched, `${plural(count, "column")} shown`);
  };
  const suspect = toggle("Suspect only", narrow);
  search.addEventListener("input", narrow);

  const hint = html("p", { class: "kw-hint" });
  const explorer = html("div", { class: "kw-opened" });
  const subject = [
    sheet.title && html("strong", {}, sheet.title),
    `${sheet.title ? " · " : ""}${sheet.summary}`,
  ];
  root.classList.add("kw-stack");
  root.append(
    html(
      "div",
      { class: "kw-row" },
      html("span", { class: "kw-subject" }, ...subject),
      html("div", { class: "kw-group kw-end" }, search, suspect.element, matched),
    ),
    remarkList(sheet.remarks.filter(isSuspect), panel),
    table.element,
    html("div", { class: "kw-under" }, hint, table.below),
    explorer,
    notes(
      sheet.remarks.filter((each) => !isSuspect(each)),
      panel,
    ),
  );

  const once = whenChanged();
  store.watch(() => {
    const [selected, loaded] = [store.get("_selected"), store.get("_loaded")];
    once([selected, loaded], () => {
      table.mark(selected);
      // The last column's explorer stays in place until the next comes, but takes no input.
      explorer.hidden = selected === null || loaded === null;
      explorer.inert = selected !== loaded;
      hint.hidden = !sheet.rows.length || !explorer.hidden;
      setText(
        hint,
        selected === null
          ? "Choose a column to read its findings and explore it."
          : "Waiting for the kernel…",
      );
      if (asked && selected !== null && selected === loaded) {
        queueMicrotask(() => explorer.scrollIntoView({ block: "nearest" }));
      }
    });
  });
  mountExplorer(explorer, explorerStore, signal);
}

export default widget<Traits>([...KEYS, "_selected", "_loaded"], mountReview);
