import type { Stretch } from "../payload/explorer";
import { button } from "../shared/controls";
import { html, setText, whenChanged } from "../shared/dom";
import type { RowsPanel } from "../shared/rows";
import type { Actions } from "./actions";

/** What can be done with a selection. It sits in the histogram's caption, so nothing shifts. */
export class SelectionTools {
  readonly element: HTMLElement;
  /** Where the selection's rows go. */
  readonly below = html("div", { class: "kw-slot" });
  private readonly hint = html("span", { class: "kw-hint kw-roomy" }, "drag to select");
  private readonly back: HTMLButtonElement;
  private readonly zoom: HTMLButtonElement;
  private readonly rowsButton: HTMLButtonElement;
  private readonly clear: HTMLButtonElement;
  private readonly once = whenChanged();

  /** A button that goes away hands the focus to `plot`. */
  constructor(
    private actions: Actions,
    private rows: RowsPanel,
    plot: SVGElement,
  ) {
    const leaving = (text: string, act: () => void): HTMLButtonElement =>
      button(text, () => {
        plot.focus({ preventScroll: true });
        act();
      });
    this.back = leaving("", () => actions.back());
    this.zoom = leaving("Zoom", () => actions.ask({ step: "zoom" }));
    this.zoom.title = "Fit again on the selected stretch.";
    this.rowsButton = rows.button("selection", (panel) => this.below.append(panel));
    this.clear = leaving("×", () => actions.select(null));
    this.clear.setAttribute("aria-label", "Clear the selection");
    const parts = [this.hint, this.back, this.zoom, this.rowsButton, this.clear];
    this.element = html("span", { class: "kw-tools" }, ...parts);
  }

  show(stretch: Stretch | null): void {
    const { offline, picture } = this.actions;
    this.back.hidden = (offline && !this.actions.beforeCloseUp) || !picture.scene.way_back;
    setText(this.back, picture.scene.way_back ?? "");
    this.zoom.hidden = offline || !stretch?.can_zoom;
    this.rowsButton.hidden = offline || !stretch?.has_rows;
    this.clear.hidden = !stretch;
    this.hint.hidden = Boolean(stretch) || picture.isGuess || !this.back.hidden;
    this.once([stretch?.low, stretch?.high, stretch?.has_rows], () => {
      if (!this.rows.isOpenAt(this.rowsButton)) return;
      if (stretch?.has_rows) this.rows.ask("selection");
      else this.rows.close();
    });
  }
}
