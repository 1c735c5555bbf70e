// What Dither, the layouts and the presets put aside, so that undoing one gives the picture back.
import type { Preset } from "../payload/explorer";
import { variantOf } from "../shared/model/variant";
import {
  allowsPreset,
  findLayout,
  type Left,
  type Picture,
  type Shape,
  type Traits,
  type View,
} from "./state";

const NO_PRESET = { preset: null, over_dither: false };

const nameOf = ({ log, variable }: Shape): string => `${log}, ${variable}`;

/** With the choices now on screen. `bins` is the trait, whose histogram may not have come yet. */
export function remembered({ scene, layout, preset, view }: Picture, bins: number): Left {
  const { peak, tables } = scene.raw;
  const values = [peak, tables.lo, tables.hi].join();
  const left = view.left?.values === values ? view.left : { values, bins: {}, preset: NO_PRESET };
  return preset
    ? { ...left, preset: { preset: preset.key, over_dither: Boolean(view.over_dither) } }
    : { ...left, bins: { ...left.bins, [nameOf(layout)]: bins } };
}

/** Choosing a number of equal bins ends the preset, even one that Dither has put aside. */
export function withoutPreset({ layout, view }: Picture): View {
  const ended = { preset: NO_PRESET, beneath: NO_PRESET };
  const isHere = layout.presets.some(({ key }) => key === view.left?.preset.preset);
  const left = view.left && isHere ? { ...view.left, ...ended } : view.left;
  return { ...view, ...NO_PRESET, ...(left && { left }) };
}

export interface Wanted {
  shape: Shape;
  dither: boolean;
  /** Null for none. Left out, it is the one that was last chosen. */
  preset?: Preset | null;
}

/** A layout that has not been seen opens at its best, as a number of bins means little there. */
export function switched(picture: Picture, bins: number, wanted: Wanted): Partial<Traits> {
  const { scene, view } = picture;
  const { shape, dither, preset } = wanted;
  const left = remembered(picture, bins);
  if (preset !== undefined) {
    const { beneath, preset: before } = left;
    left.preset = preset
      ? { preset: preset.key, over_dither: dither }
      : (dither && beneath) || NO_PRESET;
    left.beneath =
      preset && dither ? (before.over_dither ? (beneath ?? NO_PRESET) : before) : NO_PRESET;
  }
  const layout = findLayout(scene, shape);
  const shown =
    layout &&
    allowsPreset(scene, dither, left.preset) &&
    layout.presets.find(({ key }) => key === left.preset.preset);
  const next = shown
    ? shown.table.bins[0]
    : (left.bins[nameOf(shape)] ?? (layout && variantOf(layout, dither).best));
  return {
    dither,
    ...(next && { bins: next }),
    _view: { ...view, ...(shown ? left.preset : NO_PRESET), left },
  };
}
