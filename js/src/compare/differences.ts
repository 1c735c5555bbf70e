// The marks of where groups differ, and their key.
import { sum } from "d3-array";
import type { Canvas } from "../explorer/histogram/marks";
import type { Child } from "../shared/dom";
import { textWidth } from "../shared/drawing/labels";
import { path, pixel, rectangle } from "../shared/drawing/plot";
import { differing } from "./describe";
import { MOST_OVERLAID, type Picture } from "./state";

/** The thickness of the strip, in pixels as the next three are. */
const STRIP = 4;
/** The length of a sample in the key. */
const SWATCH = 14;
/** From the start of a sample to its text. */
const INDENT = 19;
/** Between two entries of the key. */
const GAP = 14;
/** What the strip means and, in rows, the solid bars. Each wording is briefer than the last. */
const OVERLAY_KEY = [["groups differ here"]];
const ROWS_KEY = [
  ["groups differ", "more than in the other groups"],
  ["groups differ", "more than others"],
  ["differ", "more than others"],
];

const strip = (left: number, right: number, top: number): string =>
  `M${pixel(left)},${pixel(top)}H${pixel(Math.max(right, left + 1))}v${STRIP}H${pixel(left)}Z`;

const widthOf = (texts: string[]): number => sum(texts, (each) => INDENT + textWidth(each) + GAP);

/** A strip along the top of the box, under a line that explains it. */
export function differences(picture: Picture, { box, labels }: Canvas, edges: number[]): Child[] {
  const { histogram, inRows } = picture;
  const runs = differing(histogram);
  if (!runs.length) return [];
  const wordings = inRows ? ROWS_KEY : OVERLAY_KEY;
  const texts = wordings.find((each) => widthOf(each) <= box.right + GAP) ?? [];
  let left = Math.min(box.left, box.right + GAP + 2 - widthOf(texts));
  // Where each row has a colour, a coloured sample would seem to name one of them.
  const solid = histogram.series.length > MOST_OVERLAID ? "kw-above" : "kw-differ";
  const swatches = texts.map((text, i) => {
    const [at, y] = [left, box.top - 6];
    labels.place({ texts: [text], spots: [[at, y, "start"]], indent: INDENT });
    left += widthOf([text]);
    return i
      ? rectangle(solid, { left: at, right: at + SWATCH, top: y - 9, bottom: y + 1 })
      : path("kw-differ", strip(at, at + SWATCH, y - 6));
  });
  const d = runs.map(([first, last]) => strip(edges[first], edges[last + 1], box.top)).join("");
  return [path("kw-differ kw-differing", d), ...swatches];
}
