// What is marked on a histogram besides its bars.
import { min, pairs } from "d3-array";
import type { Peak, SetAside } from "../../payload/explorer";
import type { Child } from "../../shared/dom";
import { type Labels, LINE, type Spot } from "../../shared/drawing/labels";
import { type Box, path, pixel, rectangle } from "../../shared/drawing/plot";
import type { HistogramFigure, Selected } from "../figure";
import type { ToPixel } from "./bars";

/** Where marks go, and the words that are there already. */
export interface Canvas {
  box: Box;
  x: ToPixel;
  labels: Labels;
}

/** Pointers closer than this would merge into a saw edge, so they become slim ticks. */
const POINTER_ROOM = 12;
/** Ticks closer than this cannot be told apart, so they widen and join in a flat strip. */
const TICK_ROOM = 4;
const [POINTER, TICK, STRIP] = ["l3.5,6h-7Z", "m-.6,0h1.2v4h-1.2Z", "m-3,0h6v2h-6Z"];
const SWATCH = 14;
/** Labels take the line above the plot, and then this many inside it. */
const INNER_LINES = 4;

const lines = (box: Box): number[] => [
  box.top - 6,
  ...Array.from({ length: INNER_LINES }, (_, i) => box.top + LINE * (i + 1)),
];

const within = ({ box, x }: Canvas, value: number): number =>
  Math.min(Math.max(x(value), box.left), box.right);

/** Where the findings are: a tint over a stretch of the axis, and a pointer at a single value. */
export function places(canvas: Canvas, findings: HistogramFigure["findings"] = []): Child[] {
  const { box, x } = canvas;
  return findings.flatMap(({ places, suspect }) => {
    const tone = suspect ? " kw-warning" : "";
    const points = places
      .filter(([from, to]) => from === to)
      .map(([at]) => x(at))
      .filter((at) => Math.abs(at - (box.left + box.right) / 2) <= (box.right - box.left) / 2 + 1)
      .sort((a, b) => a - b);
    const gap = min(pairs(points, (a, b) => b - a)) ?? POINTER_ROOM;
    const shape = gap < TICK_ROOM ? STRIP : gap < POINTER_ROOM ? TICK : POINTER;
    const pointers = points.map((at) => `M${pixel(at)},${box.bottom + 1}${shape}`).join("");
    return [
      pointers && path(`kw-pointer${tone}`, pointers),
      ...places
        .filter(([from, to]) => from !== to)
        .map(([from, to]) => {
          const left = within(canvas, from);
          const right = Math.max(within(canvas, to), left + 1.5);
          return rectangle(`kw-stretch${tone}`, { ...box, left, right });
        }),
    ];
  });
}

/** The band of a selection, under its ends and what it holds. */
export function selection(canvas: Canvas, { low, high, ends, amount }: Selected): Child[] {
  const { box } = canvas;
  const [from, to] = [within(canvas, low), within(canvas, high)];
  canvas.labels.place({
    texts: [`${ends}: ${amount}`, amount],
    spots: [[(from + to) / 2, box.top - 6, "middle"]],
    kind: "kw-strong",
  });
  const band = (left: number, right: number): Child =>
    rectangle("kw-selection", { ...box, left, right: Math.max(right, left + 1) });
  // Around a turn it may pass the end of the axis, and go on from its start.
  return low > high ? [band(from, box.right), band(box.left, to)] : [band(from, to)];
}

/** A ring on the axis where each excluded value was, or at the end that it lies past. */
export function setAside(canvas: Canvas, values: SetAside[] = []): Child[] {
  const { box, x, labels } = canvas;
  return values.flatMap(({ place, label, brief }) => {
    const at = within(canvas, place);
    const past = Math.abs(x(place) - at) < 1 ? 0 : Math.sign(x(place) - at);
    const spots = lines(box).map((y): Spot => [at, y, past < 0 ? "start" : "middle"]);
    const room = labels.place({
      texts: [label, brief].map((text) => (past < 0 ? `← ${text}` : past ? `${text} →` : text)),
      spots,
    });
    return past
      ? []
      : [
          room && path("kw-aside-line", labels.upright(at, room.bottom, box.bottom - 4)),
          path(
            "kw-aside-ring",
            `M${pixel(at - 3.5)},${box.bottom}a3.5,3.5 0 1 0 7,0a3.5,3.5 0 1 0 -7,0`,
          ),
        ];
  });
}

/**
 * A line under a label for each peak. The lines are drawn last, by calling what this gives, so that
 * they break around every label.
 */
export function peaks({ box, x, labels }: Canvas, all: Peak[] = []): (() => Child)[] {
  return all.map(({ place, texts, is_real }) => {
    const at = x(place);
    const spots = lines(box).map((y): Spot => [at, y, "middle"]);
    const room = labels.place({ texts, spots, kind: is_real ? "kw-strong" : "kw-halo" });
    const kind = is_real ? "kw-peak" : "kw-peak kw-doubtful";
    return () => path(kind, labels.upright(at, room?.bottom ?? box.top, box.bottom));
  });
}

export interface KeyEntry {
  texts: string[];
  /** Draws a sample of the mark in the room left for it. */
  swatch(room: Box): Child;
}

/** Names marks that cannot carry their own label. */
export function key({ box, labels }: Canvas, entries: KeyEntry[]): Child[] {
  return entries.map(({ texts, swatch }) => {
    const room = labels.place({
      texts,
      spots: lines(box).flatMap((y): Spot[] => [
        [box.right, y, "end"],
        ...(y < box.top ? [[box.left, y, "start"] as Spot] : []),
      ]),
      indent: SWATCH + 5,
    });
    const sample = room && { left: room.left, right: room.left + SWATCH };
    return sample && swatch({ ...sample, top: room.top + 1, bottom: room.bottom - 2 });
  });
}

export const lineEntry = (kind: string, text: string): KeyEntry => ({
  texts: [text],
  swatch: ({ left, top, bottom }) => path(kind, `M${pixel(left)},${(top + bottom) / 2}h${SWATCH}`),
});
