import type { Bytes } from "../payload/parts";
import type { Thumbnail } from "../payload/review";
import { html, svg } from "../shared/dom";
import { path, pixel } from "../shared/drawing/plot";
import { wholes } from "../shared/model/buffers";

/** Places and heights come as whole numbers up to this. */
const SIDE = 240;
/** In pixels. Marks hang below the bars, and may reach a little past either end. */
const [WIDTH, HEIGHT, MARK] = [120, 22, 4];
/** A bar that holds anything is at least this tall, so that a stray value shows. */
const LOWEST_BAR = 1;
/** The share of its room that a level's bar takes, and its greatest width. */
const [LEVEL_SHARE, WIDEST_LEVEL] = [0.72, 22];

const scaled = (data: Bytes, pixels: number): number[] =>
  Array.from(wholes({ type: "uint8", data }), (each) => (each * pixels) / SIDE);

export function thumbnail(name: string, shape: Thumbnail): HTMLElement {
  const notes = [
    shape.is_log && "on a log axis",
    shape.is_levels && "with one bar a level",
    shape.marks.byteLength > 0 && "with suspect values marked",
  ];
  const image = svg(
    "svg",
    {
      role: "img",
      "aria-label": [`Histogram of ${name}`, ...notes.filter(Boolean)].join(", "),
      viewBox: `${-MARK} 0 ${WIDTH + 2 * MARK} ${HEIGHT + MARK + 2}`,
      preserveAspectRatio: "none",
    },
    path("kw-thumb-base", `M0,${HEIGHT}H${WIDTH}v1H0Z`),
    path("kw-spark", bars(shape)),
    path("kw-thumb-mark", marks(shape)),
  );
  return html(
    "span",
    { class: "kw-thumb" },
    image,
    shape.is_log && html("small", { title: "The axis is logarithmic" }, "log"),
  );
}

function bars(shape: Thumbnail): string {
  const edges = scaled(shape.edges, WIDTH);
  const outlines = scaled(shape.heights, HEIGHT).map((height, k) => {
    const room = edges[k + 1] - edges[k];
    const width = shape.is_levels ? Math.min(room * LEVEL_SHARE, WIDEST_LEVEL) : room;
    const [left, top] = [edges[k] + (room - width) / 2, HEIGHT - Math.max(height, LOWEST_BAR)];
    return height ? `M${pixel(left)},${HEIGHT}V${pixel(top)}h${pixel(width)}V${HEIGHT}Z` : "";
  });
  return outlines.join("");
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
