// Words inside a drawing, placed so that none is printed over another.
import { textWidth } from "./measure";
import { type Box, label, pixel } from "./plot";

export { textWidth };

/** In pixels: a label's reach above and below its baseline, and the space kept beside it. */
const ASCENT = 10;
const DESCENT = 3;
const GAP = 3;
export const LINE = 14;

/** A baseline, and the point on it where the text starts, is centred or ends. */
export type Spot = [x: number, y: number, anchor: "start" | "middle" | "end"];

export interface Wish {
  /** The same thing said ever more briefly. */
  texts: string[];
  /** In order of preference. */
  spots: Spot[];
  kind?: string;
  /** Room to leave before the text, for a swatch. */
  indent?: number;
}

export class Labels {
  readonly nodes: SVGElement[] = [];
  private readonly taken: Box[] = [];

  /** A label that would stick out of `left` to `right` slides back in. */
  constructor(private bounds: Pick<Box, "left" | "right">) {}

  /** Gives the room that the label took, or nothing if it was left out. First come, first served. */
  place({ texts, spots, kind = "kw-halo", indent = 0 }: Wish): Box | undefined {
    for (const text of texts) {
      const width = indent + textWidth(text, kind.includes("kw-strong"));
      if (width > this.bounds.right - this.bounds.left) continue;
      for (const [x, y, anchor] of spots) {
        const wanted = x - width * { start: 0, middle: 0.5, end: 1 }[anchor];
        const left = Math.min(Math.max(wanted, this.bounds.left), this.bounds.right - width);
        const box = { left, right: left + width, top: y - ASCENT, bottom: y + DESCENT };
        if (this.taken.some((other) => overlap(box, other))) continue;
        this.taken.push(box);
        this.nodes.push(label(left + indent, y, text, "start", `kw-label ${kind}`));
        return box;
      }
    }
  }

  /** Keeps labels off a mark. */
  reserve(box: Box): void {
    this.taken.push(box);
  }

  /** An upright line, as path data, that breaks where it would strike through a label. */
  upright(x: number, top: number, bottom: number): string {
    const crossed = this.taken
      .filter((box) => box.left - GAP < x && x < box.right + GAP && box.top < bottom)
      .sort((a, b) => a.top - b.top);
    let [d, y] = ["", top];
    for (const box of [...crossed, { top: bottom, bottom }]) {
      if (box.top > y) d += `M${pixel(x)},${pixel(y)}V${pixel(box.top)}`;
      y = Math.max(y, box.bottom);
    }
    return d;
  }
}

const overlap = (a: Box, b: Box): boolean =>
  a.left < b.right + 2 * GAP && b.left < a.right + 2 * GAP && a.top < b.bottom && b.top < a.bottom;
