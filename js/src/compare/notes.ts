import type { Shape } from "../explorer/state";
import { button } from "../shared/controls";
import { type Child, fill, html, whenChanged } from "../shared/dom";
import { finding } from "../shared/findings";
import type { Picture } from "./state";

export interface NoteActions {
  setLayout(change: Shape): void;
  dither(): void;
  /** Takes the focus from a button that goes away. */
  fallback(): void;
}

const COMB = "Some bins hold more rounding steps than others, which gives every group false peaks.";
const AT_END = "The best is the last number tried. A larger max_bins would look further.";

const note = (message: string, action?: Child): HTMLElement =>
  finding({ severity: "info", message }, action);

/** The lines under the controls: a better view, what "auto" chose, and what was left out. */
export class Notes {
  readonly element = html("ul", { class: "kw-findings kw-notes" });
  private readonly once = whenChanged();

  constructor(private actions: NoteActions) {}

  show({ scene, layout, variant, histogram }: Picture, isAuto: boolean): void {
    const { setLayout, dither, fallback } = this.actions;
    const hasComb = Boolean(histogram.comb);
    const offer = layout.log ? null : scene.offer;
    const { best, max_bins: end } = variant;
    const isAtEnd = best === end && end > 1 && end < (scene.grid_bins ?? Infinity);
    this.once([scene, isAtEnd, offer, isAuto, hasComb], () => {
      const hadFocus = this.element.querySelector(":focus");
      const show = offer && button("Show", () => setLayout(offer));
      fill(
        this.element,
        isAuto && scene.chosen && note(scene.chosen.message),
        offer && note(offer.message, show),
        isAtEnd && note(AT_END),
        ...scene.notes.map((message) => note(message)),
        // It comes and goes as the slider moves, so it is last and moves nothing.
        hasComb && note(COMB, button("Smooth them", dither)),
      );
      if (hadFocus) fallback();
    });
  }
}
