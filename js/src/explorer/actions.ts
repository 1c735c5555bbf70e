import type { Preset } from "../payload/explorer";
import { nearestHeld } from "../shared/model/held";
import type { Store } from "../shared/model/store";
import { variantOf } from "../shared/model/variant";
import type { Selected } from "./figure";
import {
  alignedIn,
  findLayout,
  levelsIn,
  type Picture,
  type Shape,
  type Traits,
  traitsFor,
  type View,
} from "./state";
import { remembered, switched, type Wanted, withoutPreset } from "./undo";

/** What the controls do, as changes of traits and as requests to the kernel. */
export class Actions {
  readonly offline: boolean;
  /** The picture on screen. */
  picture!: Picture;
  /** The scene that the kernel has been asked to replace, so that the wait can be shown. */
  askedOf: unknown;
  /** In a page, what was on screen before the close-up that it holds. */
  beforeCloseUp?: Partial<Traits>;

  constructor(readonly store: Store<Traits>) {
    this.offline = Boolean(store.get("_offline"));
  }

  /** `isStep` is for one step from the keyboard. */
  choose(wanted: number, isStep = false): void {
    const held = this.picture.variant.tables.bins;
    const bins = this.offline ? nearestHeld(held, wanted, this.store.get("bins"), isStep) : wanted;
    this.store.set({ bins, ...this.noPreset() });
  }

  /** For a rating that is one bar a level, whatever the curve says. */
  chooseBest(): void {
    const levels = levelsIn(this.picture);
    const { best } = variantOf(this.picture.layout, this.store.get("dither"));
    this.store.commit(
      levels ? this.switched({ preset: levels }) : { bins: best, ...this.noPreset() },
    );
  }

  setDither(dither: boolean): void {
    this.store.commit(this.switched({ dither }));
  }

  setLayout(change: Partial<Shape>, preset?: Preset): void {
    const shape = { ...this.picture.layout, ...change };
    const traits = { ...traitsFor(shape), ...this.switched({ shape, preset }) };
    if (findLayout(this.picture.scene, shape)) this.store.commit(traits);
    else this.request(traits);
  }

  /** Null goes back to the bins from before. */
  setPreset(preset: Preset | null): void {
    this.store.commit(this.switched({ preset }));
  }

  /** A tower drives the search too, so the cut comes with the bins that show the other values. */
  setCut(cut: boolean): void {
    const { picture } = this;
    const aligned = alignedIn(picture.layout);
    const isOwn = !cut && picture.view.cut && picture.preset === aligned;
    const traits = aligned && (cut || isOwn) ? this.switched({ preset: cut ? aligned : null }) : {};
    this.store.commit({
      ...traits,
      _view: { ...(traits._view ?? picture.view), cut: isOwn ? undefined : cut },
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
    const { scene, layout } = this.picture;
    const { log, variable } = layout;
    const guessed = { bins: this.store.get("bins"), revision: scene.revision, log, variable };
    this.store.commit({ guess: false, ...this.viewWith({ guessed }) });
    if (levelsIn(this.picture)) this.chooseBest();
  }

  /** Zooms to where the false spikes are plain to see. A page may hold that scene. */
  closeUp(): void {
    const { store, picture } = this;
    const { bins, scene } = picture.scene.close_up ?? {};
    if (!this.offline) this.ask({ step: "close_up" });
    else if (scene) {
      this.beforeCloseUp = store.some("_scene", "bins", "dither", "scale", "widths", "_view");
      store.commit({ _scene: scene, bins });
    }
  }

  back(): void {
    const before = this.beforeCloseUp;
    this.beforeCloseUp = undefined;
    if (before) this.store.commit(before);
    else this.ask({ step: "back" });
  }

  /** For a trait that the kernel answers with a new scene. */
  request(traits: Partial<Traits>): void {
    if (!this.offline) this.askedOf = this.picture.scene;
    this.store.commit(traits);
  }

  /** For a change that is no trait: a remedy, a zoom, or the way back from either. */
  ask(message: { remedy: string } | { step: "zoom" | "close_up" | "back" | "undo" }): void {
    // A remedy may turn on the log axis. Switching that off must give back the present bins.
    this.setView({ left: remembered(this.picture, this.store.get("bins")) });
    this.store.send(message);
    this.request({});
  }

  noPreset(): Partial<Traits> {
    const { preset, left } = this.store.get("_view");
    return preset || left?.preset.preset ? { _view: withoutPreset(this.picture) } : {};
  }

  private switched(change: Partial<Wanted>): Partial<Traits> {
    const { store, picture } = this;
    const now = { shape: picture.layout, dither: store.get("dither") };
    return switched(picture, store.get("bins"), { ...now, ...change });
  }

  private viewWith(change: View): Partial<Traits> {
    return { _view: { ...this.store.get("_view"), ...change } };
  }
}
