import { type Traits as ExplorerTraits, KEYS } from "../explorer/state";
import { mountExplorer } from "../explorer/view";
import type { Sheet } from "../payload/review";
import { toggle } from "../shared/controls";
import { html, setText, whenChanged } from "../shared/dom";
import { finding } from "../shared/findings";
import { plural } from "../shared/format";
import type { Store } from "../shared/store";
import { widget } from "../shared/widget";
import { ReviewTable } from "./table";

export interface Traits extends ExplorerTraits {
  _sheet: Sheet;
  _selected: number | null;
  _loaded: number | null;
}

function mountReview(root: HTMLElement, store: Store<Traits>, signal: AbortSignal): void {
  const sheet = store.get("_sheet");
  let asked = false;
  const table = new ReviewTable(sheet.rows, (index) => {
    asked = true;
    store.commit({ _selected: store.get("_selected") === index ? null : index });
  });
  const matched = html("span", { class: "kw-unseen", "aria-live": "polite" });
  const search = html("input", {
    type: "search",
    placeholder: "Filter by name or finding",
    "aria-label": "Filter",
  });
  const narrow = (): void => {
    const count = table.narrow({ text: search.value, warningsOnly: warnings.input.checked });
    setText(matched, `${plural(count, "column")} shown`);
  };
  const warnings = toggle("Warnings only", narrow);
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
      html("div", { class: "kw-group kw-end" }, search, warnings.element, matched),
    ),
    table.element,
    hint,
    explorer,
    ...remarks(sheet),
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
        selected === null ? "Choose a row to explore that column." : "Waiting for the kernel…",
      );
      if (asked && selected !== null && selected === loaded) {
        queueMicrotask(() => explorer.scrollIntoView({ block: "nearest" }));
      }
    });
  });
  mountExplorer(explorer, store as unknown as Store<ExplorerTraits>, signal);
}

/** How the file was read and which columns were skipped. Only warnings start out unfolded. */
function remarks({ notes, skipped }: Sheet): HTMLElement[] {
  const list = (items: HTMLElement[]): HTMLElement =>
    html("ul", { class: "kw-findings" }, ...items);
  const said = (warning: boolean): HTMLElement[] =>
    skipped
      .filter((each) => each.is_warning === warning)
      .map(({ name, reason }) =>
        finding({
          severity: warning ? "warning" : "info",
          message: `Skipped “${name}”. ${reason}`,
        }),
      );
  const quiet = said(false);
  const plain = list([
    ...said(true),
    ...notes.map((message) => finding({ severity: "info", message })),
  ]);
  if (quiet.length <= 5) {
    plain.append(...quiet);
    return [plain];
  }
  return [
    plain,
    html(
      "details",
      {},
      html("summary", {}, `Skipped ${plural(quiet.length, "column")} of text or other values`),
      list(quiet),
    ),
  ];
}

export default widget<Traits>([...KEYS, "_selected", "_loaded"], mountReview);
