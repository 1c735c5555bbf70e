import type { Preset } from "../payload/explorer";
import { nearestHeld } from "../shared/model/held";
import type { Store } from "../shared/model/store";
import { variantOf } from "../shared/model/variant";
import type { Selected } from "./figure";
import { findLayout, type Picture, type Shape, type Traits, traitsFor, type View } from "./state";

/** What the controls do, as changes of traits and as requests to the kernel. */
export class Actions {
  readonly offline: boolean;
  /** The picture on screen. */
  picture!: Picture;
  /** The scene that the kernel has been asked to replace, so that the wait can be shown. */
  askedOf: unknown;
  private beforePreset?: { scene: unknown; traits: Partial<Traits> };

  constructor(readonly store: Store<Traits>) {
    this.offline = Boolean(store.get("_offline"));
  }

  /** `isStep` is for one step from the keyboard. */
  choose(wanted: number, isStep = false): void {
    const held = this.picture.variant.tables.bins;
    const bins = this.offline ? nearestHeld(held, wanted, this.store.get("bins"), isStep) : wanted;
    this.store.set({ bins, ...this.noPreset() });
  }

  chooseBest(): void {
    this.store.commit({ bins: this.picture.variant.best, ...this.noPreset() });
  }

  setDither(dither: boolean): void {
    this.store.commit({ dither, ...this.noPreset() });
  }

  /** The same number of bins means something else in another layout, so it opens at its best. */
  setLayout(change: Partial<Shape>): void {
    const { scene, layout: now } = this.picture;
    const wanted = { ...now, ...change };
    const layout = findLayout(scene, wanted);
    if (!layout) {
      this.request({ ...traitsFor(wanted), ...this.noPreset() });
      return;
    }
    const { best } = variantOf(layout, this.store.get("dither"));
    this.store.commit({ ...traitsFor(layout), bins: best, ...this.noPreset() });
  }

  /** Null goes back to the bins from before. */
  setPreset(preset: Preset | null): void {
    const { store, beforePreset: before } = this;
    const { scene, variant } = this.picture;
    if (!preset) {
      const traits = before?.scene === scene ? before.traits : { bins: variant.best };
      store.commit({ ...traits, ...this.noPreset() });
      return;
    }
    if (!this.picture.preset) {
      this.beforePreset = {
        scene,
        traits: { bins: store.get("bins"), dither: store.get("dither") },
      };
    }
    store.commit({
      bins: preset.table.bins[0],
      dither: false,
      ...this.viewWith({ preset: preset.key }),
    });
  }

  setView(change: View): void {
    this.store.commit(this.viewWith(change));
  }

  /** Selecting the same bins again lets go of them. The kernel, if any, then counts the rows. */
  select(selected: Selected | null): void {
    const { scene, layout, histogram, preset, isDithered } = this.picture;
    const old = this.store.get("_stretch");
    const isSame =
      old?.revision === scene.revision && old.low === selected?.low && old.high === selected.high;
    if (!selected || isSame) {
      if (old) this.store.commit({ _stretch: null });
      return;
    }
    // Noise moves values across the edges.
    const amount = `${isDithered ? "about " : ""}${selected.amount}`;
    const _stretch = {
      ...selected,
      amount,
      revision: scene.revision,
      is_counted: false,
      can_zoom: true,
      has_rows: true,
      drawn_on: {
        bins: histogram.bins,
        dither: isDithered,
        log: layout.log,
        variable: layout.variable,
        preset: preset?.key ?? null,
      },
    };
    this.store.commit({ _stretch });
  }

  reveal(): void {
    const guessed = { bins: this.store.get("bins"), revision: this.picture.scene.revision };
    this.store.commit({ guess: false, ...this.viewWith({ guessed }) });
  }

  /** For a trait that the kernel answers with a new scene. */
  request(traits: Partial<Traits>): void {
    if (!this.offline) this.askedOf = this.picture.scene;
    this.store.commit(traits);
  }

  /** For a change that is no trait: a remedy, a zoom, or the way back from either. */
  ask(message: { remedy: string } | { step: "zoom" | "back" | "undo" }): void {
    this.store.send(message);
    this.request({});
  }

  noPreset(): Partial<Traits> {
    return this.store.get("_view").preset ? this.viewWith({ preset: null }) : {};
  }

  private viewWith(change: View): Partial<Traits> {
    return { _view: { ...this.store.get("_view"), ...change } };
  }
}
