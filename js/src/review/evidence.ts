// The picture beside a finding's sentence.
import { range } from "d3-array";
import type { Bytes } from "../payload/parts";
import type { Evidence, LabelBar, Sketch } from "../payload/review";
import { html, svg } from "../shared/dom";
import { path, pixel } from "../shared/drawing/plot";
import { shortNames } from "../shared/names";
import { SIDE, thumbnail, unpacked } from "./thumbnail";

/** In pixels. The margin leaves room for a point on the edge. */
const [WIDTH, HEIGHT, MARGIN] = [184, 56, 3];
/** Characters of a label that fit beside a sentence: as a rule, and in a picture that is widened. */
const [SHORT_LABEL, LONG_LABEL] = [12, 24];

export function evidence(subject: string, picture: Evidence): HTMLElement {
  const { histogram, sketch, captions } = picture;
  const caption = (text: string): HTMLElement => html("span", { title: text }, text);
  const parts = sketch
    ? [
        html("div", { class: "kw-captions" }, caption(`↑ ${captions[0]}`)),
        sketchOf(sketch, `${captions[0]} against ${captions[1]}, with the finding marked`),
        html("div", { class: "kw-captions kw-across" }, caption(`${captions[1]} →`)),
      ]
    : histogram
      ? [
          thumbnail(subject, histogram),
          html("div", { class: "kw-captions" }, ...captions.map(caption)),
        ]
      : [labelBars(picture.bars, LONG_LABEL)];
  const isWordy = picture.bars.some(({ label }) => label.length > SHORT_LABEL);
  return html("div", { class: isWordy ? "kw-beside kw-wordy" : "kw-beside" }, ...parts);
}

/** A line for each label: its text, its bar with any error bar and outline, and its size. */
export function labelBars(bars: LabelBar[], room: number): HTMLElement {
  // Two spellings of a long label differ somewhere, and that is the part to show.
  const texts = shortNames(
    bars.map(({ label }) => label),
    room,
  );
  const stretch = (kind: string, from: number, to: number): HTMLElement => {
    const element = html("i", { class: kind });
    Object.assign(element.style, { left: `${100 * from}%`, width: `${100 * (to - from)}%` });
    return element;
  };
  const cells = bars.flatMap(({ label, size, error, outline, text, is_marked }, i) => [
    html("span", { class: "kw-bar-label", title: label }, texts[i]),
    html(
      "span",
      { class: "kw-bar-track" },
      size > 0 && stretch(is_marked ? "kw-bar-fill kw-at-fault" : "kw-bar-fill", 0, size),
      Boolean(outline) && stretch("kw-bar-outline", 0, outline ?? 0),
      error > 0 && stretch("kw-bar-error", Math.max(size - error, 0), size + error),
    ),
    html("span", { class: "kw-bar-size" }, text),
  ]);
  const spoken = bars.map(({ label, text }) => `${label}: ${text}`).join("; ");
  return html("div", { class: "kw-label-bars", role: "img", "aria-label": spoken }, ...cells);
}

function sketchOf({ cells, marked, shaded, is_line }: Sketch, description: string): SVGElement {
  const x = (cell: number): number => pixel(MARGIN + (cell / SIDE) * (WIDTH - 2 * MARGIN));
  const y = (cell: number): number => pixel(MARGIN + (1 - cell / SIDE) * (HEIGHT - 2 * MARGIN));
  const dots = (data: Bytes): string =>
    pairs(data)
      .map(([across, up]) => `M${x(across)},${y(up)}h0`)
      .join("");
  const line = pairs(cells).map(([across, up], i, all) => {
    if (up > SIDE) return "";
    return i && all[i - 1][1] <= SIDE ? `L${x(across)},${y(up)}` : `M${x(across)},${y(up)}h0`;
  });
  const bands = pairs(shaded).map(
    ([from, to]) => `M${x(from) - 1},0H${x(to) + 1}V${HEIGHT}H${x(from) - 1}Z`,
  );
  return svg(
    "svg",
    { role: "img", "aria-label": description, viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    path("kw-sketch-band", bands.join("")),
    path("kw-axis", `M0.5,0V${HEIGHT - 0.5}H${WIDTH}`),
    is_line ? path("kw-sketch-line", line.join("")) : path("kw-sketch-dots", dots(cells)),
    path("kw-sketch-marks", dots(marked)),
  );
}

function pairs(data: Bytes): number[][] {
  const all = unpacked(data);
  return range(0, all.length, 2).map((i) => all.slice(i, i + 2));
}
