// The two ways to draw groups: over one another, or each in its own row.
import { max, range, sort } from "d3-array";
import { bars, staircase, stepBand, type ToPixel, whiskers } from "../explorer/histogram/bars";
import { type HeightAxis, heightAxis } from "../explorer/histogram/heights";
import type { Canvas } from "../explorer/histogram/marks";
import { type Child, svg } from "../shared/dom";
import { LINE, type Spot, textWidth } from "../shared/drawing/labels";
import { type Box, clipped, label, leftAxis, path, pixel } from "../shared/drawing/plot";
import { whole } from "../shared/format";
import { shortNames } from "../shared/names";
import { groupsOf, MOST_OVERLAID, type Picture } from "./state";

export interface Drawn {
  picture: Picture;
  canvas: Canvas;
  /** In pixels. */
  edges: number[];
  /** The usual width of a bin, in pixels. */
  pitch: number;
  /** Marks the artefacts among one group's bars. */
  mark(heights: number[], y: ToPixel): Child[];
}

/** An error bar needs this many pixels across. With fewer, the errors become a band. */
const WHISKER_ROOM = 4;
/** Clear space above the tallest bar of a row. */
const ROW_GAP = 4;
/** A row this tall has room for its size under its name. */
const TWO_LINES = 30;
/** A name is tried over this many of the bins where its group stands highest. */
const NAME_TRIES = 12;
/** The length of the line beside a name in a corner, with its gap, in pixels. */
const SAMPLE = 18;
/** The least mean width of a name's letters, in pixels. */
const NARROW_LETTER = 5;

function heightsIn(picture: Picture, box: Box): HeightAxis {
  const { histogram, variant, preset, towers, showsCounts, view } = picture;
  const steady = preset ? undefined : groupsOf(variant.tables, variant.best);
  return heightAxis({ histogram, steady, towers, counts: showsCounts, logHeight: view.log }, box);
}

/** The names of the groups, cut to fit and yet told apart. */
export function namesIn({ histogram }: Picture, pixels: number): string[] {
  const names = histogram.series.map(({ name }) => name);
  for (let most = Math.ceil(pixels / NARROW_LETTER); ; most--) {
    const short = shortNames(names, most);
    if (most <= 2 || short.every((each) => textWidth(each, true) <= pixels)) return short;
  }
}

export function overlay(drawn: Drawn): Child[] {
  const { picture, canvas, edges, pitch, mark } = drawn;
  const { box } = canvas;
  const { series, y, ticks } = heightsIn(picture, box);
  const highs = series.map((each) => each.highs.map(y));
  const shapes = series.map(({ heights, lows }, i) => {
    const offset = (i + 1) / (series.length + 1);
    const errors = {
      edges,
      lows: lows.map(y),
      highs: highs[i],
      offset,
      reach: Math.min(3, pitch / 12),
    };
    return svg(
      "g",
      { class: `kw-series-${i}${pitch < WHISKER_ROOM ? " kw-fine-series" : ""}` },
      path("kw-series", staircase({ edges, tops: heights.map(y), box })),
      edges.length > 2 &&
        (pitch < WHISKER_ROOM * series.length
          ? path("kw-band", stepBand(errors))
          : path("kw-whiskers", whiskers(errors))),
    );
  });
  const inside = { ...box, left: box.left - 1, right: box.right + 1 };
  const artefacts = svg("g", {}, ...series.flatMap(({ heights }) => mark(heights, y)));
  return [leftAxis(box, ticks), clipped(inside, artefacts, ...shapes), ...nameEach(drawn, highs)];
}

/**
 * Each name goes just over its own outline, where that is the highest and the name crosses no
 * other. A group that is nowhere on top is named in a corner, beside a sample of its line.
 */
function nameEach({ picture, canvas: { box, labels }, edges }: Drawn, highs: number[][]): Child[] {
  const bins = range(edges.length - 1);
  const skyline = bins.map((k) => Math.min(...highs.map((each) => each[k])));
  const topOver = (left: number, right: number): number =>
    Math.min(box.bottom, ...skyline.filter((_, k) => edges[k + 1] > left && edges[k] < right));
  return namesIn(picture, (box.right - box.left) / 2 - LINE).map((text, i) => {
    const { counts, density } = picture.histogram.series[i];
    const [own, width] = [highs[i], textWidth(text, true)];
    const lead = (k: number): number =>
      Math.min(box.bottom, ...highs.filter((each) => each !== own).map((each) => each[k])) - own[k];
    const onTop = bins.filter((k) => counts[k] > 0 && lead(k) >= 1);
    const near = sort(onTop, (k) => -lead(k) * density[k])
      .slice(0, NAME_TRIES)
      .flatMap((k) => {
        const middle = (edges[k] + edges[k + 1]) / 2;
        return [middle - width / 2, edges[k], edges[k + 1] - width].flatMap((wanted): Spot[] => {
          const left = Math.min(Math.max(wanted, box.left + 2), box.right - width);
          const top = topOver(left, left + width);
          return own[k] - top < LINE / 2 ? [[left, top - 5, "start"]] : [];
        });
      });
    const wish = { texts: [text], kind: `kw-strong kw-series-name kw-series-${i}` };
    if (labels.place({ ...wish, spots: near })) return null;
    const corners = range(2 * MOST_OVERLAID).flatMap((line) =>
      [box.right - width - SAMPLE, box.left + 4].map(
        (left): Spot => [left, box.top + LINE * (line + 1), "start"],
      ),
    );
    const clear = corners.filter(([left, y]) => y + 4 < topOver(left, left + SAMPLE + width));
    const room = labels.place({ ...wish, spots: [...clear, ...corners], indent: SAMPLE });
    const line = room && `M${pixel(room.left)},${room.top + 6}h${SAMPLE - 4}`;
    return line && path(`kw-series kw-series-${i}`, line);
  });
}

/** Room for the names of rows, which may take up to a third of the width. */
export function nameRoom({ histogram, scene }: Picture, width: number): number {
  const names = max(histogram.series, ({ name }) => textWidth(name, true)) ?? 0;
  return 10 + Math.max(Math.min(names, width / 3), textWidth(whole(max(scene.sizes) ?? 0)));
}

export function rows({ picture, canvas: { box }, edges, pitch, mark }: Drawn): Child[] {
  const { series, standing } = picture.histogram;
  const height = (box.bottom - box.top) / series.length;
  const heights = heightAxis({ histogram: picture.histogram, counts: picture.showsCounts }, box);
  // Rows are low, so the tallest bar fills one. A small group's error bars must not flatten all.
  const tallest = max(heights.series, (each) => max(each.heights)) ?? 1;
  const room = height - ROW_GAP;
  const names = namesIn(picture, box.left - 8);
  return series.map(({ counts }, i) => {
    const bottom = pixel(box.top + height * (i + 1));
    const y = (value: number): number => bottom - Math.min((room * value) / tallest, height - 1);
    const own = heights.series[i];
    const shape = { edges, tops: own.heights.map(y), box: { bottom }, least: 1 };
    // The error of an empty bin says nothing, and across a row it would be a fence.
    const bound = (values: number[]): number[] => values.map((v, k) => y(counts[k] ? v : 0));
    const errors = { edges, lows: bound(own.lows), highs: bound(own.highs), reach: 0 };
    const [right, middle] = [box.left - 8, bottom - Math.min(height / 2, LINE + 2)];
    const hasSize = height >= TWO_LINES;
    return svg(
      "g",
      { class: series.length <= MOST_OVERLAID ? `kw-group-row kw-series-${i}` : "kw-group-row" },
      path("kw-rule", `M${box.left},${bottom}H${box.right}`),
      path("kw-usual", bars({ ...shape, chosen: (k) => counts[k] > 0 && standing[i][k] <= 0 })),
      path("kw-above", bars({ ...shape, chosen: (k) => standing[i][k] > 0 })),
      svg("g", {}, ...mark(own.heights, y)),
      edges.length > 2 &&
        (pitch < WHISKER_ROOM
          ? path("kw-band", stepBand(errors))
          : path("kw-whiskers", whiskers(errors))),
      label(right, middle + (hasSize ? 1 : 7), names[i], "end", "kw-label kw-strong"),
      hasSize &&
        label(right, middle + 13, whole(picture.scene.sizes[i]), "end", "kw-label kw-small"),
    );
  });
}
