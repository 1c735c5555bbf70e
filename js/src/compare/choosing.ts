// The number of bins that the user gets, and what brings back the one that they left.
import { type Shape, traitsFor } from "../explorer/state";
import type { GroupLayout, GroupScene } from "../payload/compare";
import { whole } from "../shared/format";
import { nearestHeld } from "../shared/model/held";
import type { Store } from "../shared/model/store";
import { variantOf } from "../shared/model/variant";
import { findLayout, KEYS, type Picture, pictureOf, type Traits } from "./state";

/** The same for the same values and layout, whatever the noise. */
const nameOf = (scene: GroupScene, { log, variable }: Shape): string =>
  [scene.summary, scene.layouts[0].raw.peak, log, variable].join();

export class BinsChoice {
  readonly isOffline: boolean;
  /** The number that was last chosen in each layout, by `nameOf`. */
  private readonly left = new Map<string, number>();
  /** In a page: a number that it lacks, and the one that is shown for it. */
  private standIn?: { wanted: number; shown: number };

  constructor(private store: Store<Traits>) {
    this.isOffline = Boolean(store.get("_offline"));
  }

  /** What to draw. Null if a page lacks that number of bins: it then moves to the nearest. */
  settle(): Picture | null {
    const [picture, bins] = [this.picture, this.store.get("bins")];
    if (this.isOffline && picture.histogram.bins !== bins) {
      this.standIn = { wanted: bins, shown: picture.histogram.bins };
      this.store.set({ bins: picture.histogram.bins });
      return null;
    }
    if (this.standIn?.shown !== bins) this.standIn = undefined;
    this.left.set(nameOf(picture.scene, picture.layout), this.wanted);
    return picture;
  }

  /** Why the number on screen is not the one that was asked for, if it is not. */
  get reason(): string {
    if (!this.standIn) return "";
    const [wanted, shown] = [this.standIn.wanted, this.standIn.shown].map(whole);
    return `Showing ${shown} bins, not ${wanted}: without Python, only some numbers are at hand.`;
  }

  /** `isStep` is for an arrow key, which goes on to the next number that is held. */
  choose(wanted: number, isStep = false): void {
    const [held, now] = [this.picture.variant.tables.histograms.bins, this.store.get("bins")];
    // A number box reports again what was put in place of the typed number.
    if (wanted === now) return;
    const bins = this.isOffline && isStep ? nearestHeld(held, wanted, now, true) : wanted;
    this.standIn = undefined;
    this.store.set({ bins });
  }

  /** For a rating that is one bin a level, whatever the curve says. */
  chooseBest(): void {
    const { scene, variant } = this.picture;
    this.commit({ bins: scene.levels.length ? variant.opening : variant.best });
  }

  setDither(dither: boolean): void {
    this.commit({ dither, bins: this.wanted });
  }

  /** The same number means something else in another layout, so each keeps its own. */
  setLayout(change: Partial<Shape>): void {
    const { scene, layout: now } = this.picture;
    const layout: GroupLayout = findLayout(scene, { ...now, ...change }) ?? now;
    const { opening } = variantOf(layout, this.store.get("dither"));
    this.commit({ ...traitsFor(layout), bins: this.left.get(nameOf(scene, layout)) ?? opening });
  }

  private get picture(): Picture {
    return pictureOf(this.store.some(...KEYS));
  }

  private get wanted(): number {
    return this.standIn?.wanted ?? this.store.get("bins");
  }

  private commit(traits: Partial<Traits>): void {
    this.standIn = undefined;
    this.store.commit(traits);
  }
}
