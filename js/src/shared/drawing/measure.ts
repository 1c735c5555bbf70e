// How wide a label will be.

/** As in the style sheet. */
const FONT = '11px system-ui, -apple-system, "Segoe UI", "Liberation Sans", sans-serif';

let ruler: OffscreenCanvasRenderingContext2D | null | undefined;
/** Most labels come again at each step of the slider. Verdicts do not, so this is bounded. */
const widths = new Map<string, number>();
const MOST_REMEMBERED = 2000;

export function textWidth(text: string, isStrong = false): number {
  const key = `${Number(isStrong)}${text}`;
  if (widths.size > MOST_REMEMBERED) widths.clear();
  const width = widths.get(key) ?? measured(text, isStrong);
  widths.set(key, width);
  return width;
}

function measured(text: string, isStrong: boolean): number {
  if (typeof OffscreenCanvas !== "undefined") ruler ??= new OffscreenCanvas(1, 1).getContext("2d");
  if (!ruler) return 7 * text.length;
  const font = isStrong ? `600 ${FONT}` : FONT;
  if (ruler.font !== font) ruler.font = font;
  return ruler.measureText(text).width;
}
