// The small pictures of the table's rows.
import type { Bytes } from "../payload/parts";
import type { LabelBar, Thumbnail } from "../payload/review";
import { type Child, html, svg } from "../shared/dom";
import { path, pixel } from "../shared/drawing/plot";
import { wholes } from "../shared/model/buffers";

/** Places and heights come as whole numbers up to this. */
export const SIDE = 240;
/** In pixels. Marks hang below the bars, and may reach a little past either end. */
const [WIDTH, HEIGHT, MARK] = [120, 22, 4];
/** A bar that holds anything is at least this tall, so that a stray value shows. */
const LOWEST_BAR = 1;
/** The share of its room that a level's bar takes, and its greatest width. */
const [LEVEL_SHARE, WIDEST_LEVEL] = [0.72, 22];
/** A cut tower's width, and the share of its height that the other bars may take. */
const [TOWER, UNDER_TOWER] = [4, 0.75];
/** A row has room for this many labels. */
const MOST_LABELS = 12;

export const unpacked = (data: Bytes): number[] => Array.from(wholes({ type: "uint8", data }));

const scaled = (data: Bytes, pixels: number): number[] =>
  unpacked(data).map((each) => (each * pixels) / SIDE);

export function thumbnail(name: string, shape: Thumbnail): HTMLElement {
  const notes = [
    shape.is_log && "on a log axis",
    shape.is_levels && "with one bar a level",
    shape.towers.byteLength > 0 && "with a very common value cut short",
    shape.has_far.includes(true) && "with far values beyond a break in the axis",
    shape.marks.byteLength > 0 && "with suspect values marked",
    shape.outline.byteLength > 0 && "with the reference as an outline",
  ];
  const room = shape.towers.byteLength > 0 ? UNDER_TOWER * HEIGHT : HEIGHT;
  const [edges, outline] = [scaled(shape.edges, WIDTH), scaled(shape.outline, room)];
  const towers = scaled(shape.towers, WIDTH).map(tower).join("");
  return framed(
    [`Histogram of ${name}`, ...notes.filter(Boolean)].join(", "),
    [
      towers !== "" && path("kw-spark", towers),
      path("kw-spark", bars(edges, scaled(shape.heights, room), shape.is_levels)),
      outline.length > 0 &&
        path("kw-reference", shape.is_levels ? bars(edges, outline, true) : steps(edges, outline)),
      shape.has_far.includes(true) && path("kw-thumb-error", breaks(edges, shape.has_far)),
      path("kw-thumb-mark", marks(shape)),
    ],
    shape.is_log && html("small", { title: "The axis is logarithmic" }, "log"),
  );
}

/** The commonest labels, each with its error bar. */
export function labelThumbnail(name: string, labels: LabelBar[]): HTMLElement {
  const shown = labels.slice(0, MOST_LABELS);
  const room = Math.min(WIDTH / shown.length, WIDEST_LEVEL / LEVEL_SHARE);
  const edges = [0, ...shown.map((_, k) => (k + 1) * room)];
  const tall = (sizes: number[]): number[] => sizes.map((each) => each * HEIGHT);
  const errors = shown.map(({ size, error }, k) => {
    const [low, high] = tall([Math.max(size - error, 0), size + error]);
    return `M${pixel((k + 0.5) * room)},${pixel(HEIGHT - low)}V${pixel(HEIGHT - high)}`;
  });
  const element = framed(`The commonest labels of ${name}, with error bars`, [
    path("kw-spark kw-of-labels", bars(edges, tall(shown.map(({ size }) => size)), true)),
    path("kw-reference", bars(edges, tall(shown.map(({ outline }) => outline ?? 0)), true)),
    path("kw-thumb-error", errors.join("")),
  ]);
  element.title = shown.map(({ label, text }) => `${label}: ${text}`).join("\n");
  return element;
}

function framed(description: string, shapes: Child[], note?: Child): HTMLElement {
  const image = svg(
    "svg",
    {
      role: "img",
      "aria-label": description,
      viewBox: `${-MARK} -1 ${WIDTH + 2 * MARK} ${HEIGHT + MARK + 3}`,
      preserveAspectRatio: "none",
    },
    path("kw-thumb-base", `M0,${HEIGHT}H${WIDTH}v1H0Z`),
    ...shapes,
  );
  return html("span", { class: "kw-thumb" }, image, note);
}

/** Two slashes across the axis, in the gap before each bar of far values. */
function breaks(edges: number[], [isFarBelow, isFarAbove]: boolean[]): string {
  const slashes = (k: number): string =>
    `M${pixel((edges[k] + edges[k + 1]) / 2 - 2.5)},${HEIGHT + 3}l2,-7m1,7l2,-7`;
  return (isFarBelow ? slashes(1) : "") + (isFarAbove ? slashes(edges.length - 3) : "");
}

/** A bar of the full height, with a slanted break near its top. */
function tower(x: number): string {
  const left = pixel(x - TOWER / 2);
  return `M${left},${HEIGHT}V7l${TOWER},-2V${HEIGHT}ZM${left},-1V4.5l${TOWER},-2V-1Z`;
}

function bars(edges: number[], heights: number[], areApart: boolean): string {
  const outlines = heights.map((height, k) => {
    const room = edges[k + 1] - edges[k];
    const width = areApart ? Math.min(room * LEVEL_SHARE, WIDEST_LEVEL) : room;
    const [left, top] = [edges[k] + (room - width) / 2, HEIGHT - Math.max(height, LOWEST_BAR)];
    return height ? `M${pixel(left)},${HEIGHT}V${pixel(top)}h${pixel(width)}V${HEIGHT}` : "";
  });
  return outlines.join("");
}

/** One line over the tops of bars that stand on `floor`. */
export function steps(edges: number[], heights: number[], floor = HEIGHT): string {
  const tops = heights.map((height, k) => `V${pixel(floor - height)}H${pixel(edges[k + 1])}`);
  return `M${pixel(edges[0])},${floor}${tops.join("")}V${floor}`;
}

/** A pointer under a single place, which widens to a band under a stretch. */
function marks(shape: Thumbnail): string {
  const ends = scaled(shape.marks, WIDTH);
  const [top, bottom] = [HEIGHT + 1, HEIGHT + MARK + 2];
  let outline = "";
  for (let i = 0; i < ends.length; i += 2) {
    const [low, high] = [ends[i], ends[i + 1]];
    outline +=
      high - low < 2 * MARK
        ? `M${(low + high) / 2},${top}L${(low + high) / 2 + MARK},${bottom}h${-2 * MARK}Z`
        : `M${low},${top + 1}H${high}v${MARK - 1}H${low}Z`;
  }
  return outline;
}
