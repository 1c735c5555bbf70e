import type { Shape } from "../explorer/state";
import { button } from "../shared/controls";
import { type Child, fill, html, whenChanged } from "../shared/dom";
import { finding } from "../shared/findings";
import { towerShares } from "./describe";
import type { Picture } from "./state";

export interface NoteActions {
  setLayout(change: Shape): void;
  dither(): void;
  align(): void;
  showDensity(): void;
  /** Asks the kernel to leave out the far values, or to bring them back. Null without a kernel. */
  ask: ((step: "leave_out" | "undo") => void) | null;
  /** Takes the focus from a button that goes away. */
  fallback(): void;
}

const COMB = "Some bins hold more rounding steps than others, which gives every group false peaks.";
const HEAPS = "Some values repeat far more than their neighbours, which gives false peaks.";
const UNEVEN = "These bins differ in width, so the marked peaks and dips of the counts are false.";
const AT_END = "The best is the last number tried. A larger max_bins would look further.";
const FLAT =
  "The groups are too small, or too flat, to support a second bin. The slider adds more.";

const note = (message: string, action?: Child): HTMLElement =>
  finding({ severity: "info", message }, action);

/** The lines under the controls: a better view, what "auto" chose, and what was left out. */
export class Notes {
  readonly element = html("ul", { class: "kw-findings kw-notes" });
  private readonly once = whenChanged();

  constructor(private actions: NoteActions) {}

  show(picture: Picture, isAuto: boolean): void {
    const { scene, layout, variant, histogram, preset, towers, showsCounts } = picture;
    const { setLayout, dither, align, showDensity, ask, fallback } = this.actions;
    const hasComb = Boolean(histogram.comb);
    const hasHeaps = Boolean(histogram.dues?.isHeaped && histogram.dues.density);
    const isUneven = !hasHeaps && showsCounts && Boolean(histogram.dues?.counts);
    const offer = layout.log ? null : scene.offer;
    const { best, max_bins: end } = variant;
    // On an axis that squeezes the values, more bins are the wrong remedy.
    const isSqueezed = offer || scene.far || preset;
    const isAtEnd = !isSqueezed && best === end && end > 1 && end < (scene.grid_bins ?? Infinity);
    const isFlat = best === 1 && end > 1 && histogram.bins === 1;
    this.once([scene, preset, isAtEnd, isFlat, offer, isAuto, hasComb, hasHeaps, isUneven], () => {
      const hadFocus = this.element.querySelector(":focus");
      const show = offer && button("Show", () => setLayout(offer));
      fill(
        this.element,
        scene.undo && note(`Applied: ${scene.undo}.`, ask && button("Undo", () => ask("undo"))),
        scene.far &&
          finding(
            { severity: "warning", message: scene.far.message },
            ask && button(scene.far.remedy ?? "", () => ask("leave_out")),
          ),
        ...towers.map((each) => note(towerShares(each, picture))),
        isAuto && scene.chosen && note(scene.chosen.message),
        offer && note(offer.message, show),
        isAtEnd && note(AT_END),
        ...scene.notes.map((message) => note(message)),
        // These come and go as the slider moves, so they are last and move nothing.
        isFlat && note(FLAT),
        hasComb && note(COMB, button("Smooth them", dither)),
        hasHeaps && note(HEAPS, button("Align the bins", align)),
        isUneven && note(UNEVEN, button("Show density", showDensity)),
      );
      if (hadFocus) fallback();
    });
  }
}
