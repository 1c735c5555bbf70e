// The part of a bar that it owes to taking in more of the axis than its neighbours, or less.
import { mode } from "d3-array";
import { type Child, svg } from "../../shared/dom";
import { type Box, path, pixel, rectangle } from "../../shared/drawing/plot";
import { plural, whole } from "../../shared/format";
import type { Histogram } from "../unpack";
import type { ToPixel } from "./bars";
import type { KeyEntry } from "./marks";

/** A marked part is at least this many pixels tall. */
const LEAST_PART = 2;

/** The artefacts among some bars. */
export interface Artefacts {
  /** The height that each bar is due, as a factor of its own. It is 1 for a sound bar. */
  dues: number[];
  /** Why a bar is one. */
  reason(k: number): string;
  /** For the key, ever briefer, and whether its sample is of a bar that is too tall. */
  texts: string[];
  isTall: boolean;
}

export function artefactsOf({ comb, dues }: Histogram, asCounts = false): Artefacts | undefined {
  if (comb) {
    const { steps, usual } = comb;
    const holds = (held: number): string =>
      `holds ${plural(held, "step")}, its neighbours ${whole(usual)}`;
    const commonest = mode(steps.filter(Boolean));
    return {
      dues: Array.from(steps, (held) => (held ? usual / held : 1)),
      reason: (k) => holds(steps[k]),
      texts: [`artefact: ${holds(commonest)}`, holds(commonest), "artefact of rounding"],
      isTall: commonest > usual,
    };
  }
  const percents = asCounts ? dues?.counts : dues?.density;
  if (!percents) return undefined;
  const factors = Array.from(percents, (each) => (each ? each / 100 : 1));
  const isTall = factors.some((each) => each < 1);
  if (dues?.isHeaped) {
    const reason = (k: number): string =>
      `too ${factors[k] < 1 ? "tall" : "short"}, from repeated values`;
    return { dues: factors, reason, texts: ["artefact of repeated values", "artefact"], isTall };
  }
  // Only the first or last bar is short, as where `range=` ends inside it.
  const isCut = factors.every(
    (each, k) => each === 1 || (each > 1 && k % (factors.length - 1) === 0),
  );
  return {
    dues: factors,
    reason: (k) => `covers ${whole(100 / factors[k])}% of an even bin`,
    texts: [isCut ? "artefact: only part of a bin" : "artefact of uneven bins", "artefact"],
    isTall,
  };
}

export interface Marked {
  artefacts: Artefacts;
  edges: number[];
  heights: number[];
  y: ToPixel;
  isThin: boolean;
}

export class CombMarks {
  /** Widgets share a page, and each may be in another theme. */
  private readonly id = `kw-hatch-${Math.random().toString(36).slice(2)}`;
  readonly defs = svg(
    "defs",
    {},
    svg(
      "pattern",
      { id: this.id, width: 5, height: 5, patternUnits: "userSpaceOnUse" },
      path("kw-hatch-ground", "M0,0h5v5h-5Z"),
      path("kw-hatch", "M-1,1l2,-2M0,5l5,-5M4,6l2,-2"),
    ),
  );

  /** The surplus of each bar that is too tall, and the outline of what each short one lacks. */
  draw({ artefacts: { dues }, edges, heights, y, isThin }: Marked): Child[] {
    const parts = (isTall: boolean): string =>
      heights
        .map((height, k) => {
          if (dues[k] === 1 || dues[k] < 1 !== isTall) return "";
          const [own, due] = [y(height), y(height * dues[k])];
          const bottom = pixel(Math.max(own, due));
          const top = pixel(Math.min(own, due, bottom - LEAST_PART));
          const right = Math.max(edges[k + 1], edges[k] + 1);
          return `M${pixel(edges[k])},${bottom}V${top}H${pixel(right)}V${bottom}`;
        })
        .join("");
    return [true, false].map((isTall) => this.styled(path("", parts(isTall)), isTall, isThin));
  }

  entry({ texts, isTall }: Artefacts, isThin: boolean): KeyEntry {
    return { texts, swatch: (room: Box) => this.styled(rectangle("", room), isTall, isThin) };
  }

  /** Hatching would not show in a thin bar, which gets plain grey. */
  private styled(shape: SVGElement, isTall: boolean, isThin: boolean): SVGElement {
    const kinds = ["kw-artefact", !isTall && "kw-lacking", isThin && "kw-solid"];
    shape.setAttribute("class", kinds.filter(Boolean).join(" "));
    if (isTall && !isThin) shape.style.fill = `url(#${this.id})`;
    return shape;
  }
}
