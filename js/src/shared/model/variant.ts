/** The dithered copy if it is asked for and there is one, or else the raw values. */
export const variantOf = <V>(scene: { raw: V; dithered: V | null }, dither: boolean): V =>
  (dither && scene.dithered) || scene.raw;
