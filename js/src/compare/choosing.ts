// The number of bins that the user gets, and what brings back the one that they left.
import { ALIGNED, type Shape, traitsFor } from "../explorer/state";
import type { GroupLayout, GroupScene } from "../payload/compare";
import { whole } from "../shared/format";
import { nearestHeld } from "../shared/model/held";
import type { Store } from "../shared/model/store";
import { variantOf } from "../shared/model/variant";
import { findLayout, GIVEN, KEYS, type Picture, pictureOf, type Traits } from "./state";

/** The same for the same values and layout, whatever the noise. */
const nameOf = (scene: GroupScene, { log, variable }: Shape): string =>
  [scene.summary, scene.raw.peak, log, variable].join();

export class BinsChoice {
  readonly isOffline: boolean;
  /** The number and the preset that were last chosen in each layout, by `nameOf`. */
  private readonly left = new Map<string, { bins?: number; key?: string }>();
  /** The preset that Dither has put aside. */
  private aside?: string;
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
    const [name, key] = [nameOf(picture.scene, picture.layout), picture.preset?.key];
    this.left.set(name, { key, bins: key ? this.left.get(name)?.bins : this.wanted });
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
    const [held, now] = [this.picture.variant.tables.bins, this.store.get("bins")];
    // A number box reports again what was put in place of the typed number.
    if (wanted === now) return;
    const bins = this.isOffline && isStep ? nearestHeld(held, wanted, now, true) : wanted;
    [this.standIn, this.aside] = [undefined, undefined];
    this.store.set({ bins, ...this.viewOf(undefined) });
  }

  /** For a rating that is one bin a level, whatever the curve says. */
  chooseBest(): void {
    const { scene, layout } = this.picture;
    const { best } = variantOf(layout, this.store.get("dither"));
    this.aside = undefined;
    this.show(layout, scene.levels.length ? ALIGNED : undefined, best);
  }

  /** Dither puts the aligned bins aside, until it is turned off. */
  setDither(dither: boolean): void {
    const { layout, preset } = this.picture;
    const key = preset?.key === GIVEN ? GIVEN : dither ? undefined : (preset?.key ?? this.aside);
    this.aside = dither ? preset?.key : undefined;
    this.show(layout, key, this.wanted, { dither });
  }

  /** Without a key, it goes back to the slider's bins. */
  setPreset(key?: string): void {
    this.aside = undefined;
    this.show(this.picture.layout, key);
  }

  /** The same number means something else in another layout, so each keeps its own. */
  setLayout(change: Partial<Shape>): void {
    const { scene, layout: now, preset } = this.picture;
    const layout: GroupLayout = findLayout(scene, { ...now, ...change }) ?? now;
    const left = this.left.get(nameOf(scene, layout));
    const unseen = this.store.get("dither") && preset?.key !== ALIGNED ? undefined : ALIGNED;
    this.show(layout, left ? left.key : unseen, undefined, traitsFor(layout));
  }

  /** The layout's preset of this key if it has one, and else `bins`, or those that were left. */
  private show(
    layout: GroupLayout,
    key?: string,
    bins?: number,
    traits: Partial<Traits> = {},
  ): void {
    const dither = traits.dither ?? this.store.get("dither");
    const preset = layout.presets.find((each) => each.key === key);
    const left = this.left.get(nameOf(this.picture.scene, layout))?.bins;
    this.standIn = undefined;
    this.store.commit({
      ...traits,
      ...this.viewOf(preset?.key, dither),
      bins: preset?.table.bins[0] ?? bins ?? left ?? variantOf(layout, dither).best,
    });
  }

  private viewOf(key?: string, dither = false): Partial<Traits> {
    const view = this.store.get("_view");
    if (!key && !view.preset) return {};
    return { _view: { ...view, preset: key ?? null, over_dither: dither || key === GIVEN } };
  }

  private get picture(): Picture {
    return pictureOf(this.store.some(...KEYS));
  }

  private get wanted(): number {
    return this.standIn?.wanted ?? this.store.get("bins");
  }
}
