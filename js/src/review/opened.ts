// What the review shows of the open column, above its explorer or in place of one.
import { ticks } from "d3-array";
import type { Comparison, ReviewedColumn, ReviewedTable } from "../payload/review";
import { fill, html } from "../shared/dom";
import { bottomAxis, leftAxis, leftTitle, Plot, path } from "../shared/drawing/plot";
import { across, evenShares } from "../shared/drawing/scale";
import { percent } from "../shared/format";
import { labelBars } from "./evidence";
import { list, Sentence, type Setting } from "./sentences";
import { steps } from "./thumbnail";

/** In pixels. */
const [PLOT_HEIGHT, LEFT_MARGIN] = [200, 58];
const LABEL_CHARACTERS = 42;

/** A reference that lies in one bar is cut off at the top, or it would flatten the histogram. */
const topOf = ({ shares, outline }: Comparison): number =>
  Math.min(Math.max(...shares, ...outline), 1.5 * Math.max(...shares));

function captionOf(comparison: Comparison): string {
  const isCut = Math.max(...comparison.outline) > topOf(comparison);
  return `The outline is the reference${isCut ? ", cut off at the top" : ""}. ${comparison.summary}`;
}

export class OpenedColumn {
  readonly element = html("div", { class: "kw-stack kw-opened" });
  private readonly plot: Plot;
  private comparison: Comparison | null = null;
  private sentences: Sentence[] = [];

  constructor(
    private table: ReviewedTable,
    private setting: Setting,
    signal: AbortSignal,
  ) {
    this.plot = new Plot(PLOT_HEIGHT, () => this.compare(), signal);
  }

  open(row: ReviewedColumn | undefined): void {
    const { panel } = this.setting;
    if (panel && this.element.contains(panel.element)) panel.close();
    const found = (row?.findings ?? []).map((i) => this.table.findings[i]);
    this.sentences = found
      .filter((each) => !each.in_explorer)
      .map((each) => new Sentence(each, this.setting));
    this.comparison = row?.comparison ?? null;
    this.element.hidden =
      !row || (Boolean(row.thumbnail) && !row.comparison && !this.sentences.length);
    if (!row) return;
    const hasOutline = row.labels.some(({ outline }) => outline !== null);
    const title = html("strong", {}, row.name);
    fill(
      this.element,
      !row.thumbnail &&
        html("div", { class: "kw-subject" }, title, row.summary && ` · ${row.summary}`),
      row.labels.length > 0 && labelBars(row.labels, LABEL_CHARACTERS),
      row.labels.length > 0 &&
        html(
          "p",
          { class: "kw-hint" },
          `Error bars are one standard deviation.${hasOutline ? " The outline is the reference." : ""}`,
        ),
      row.comparison && this.plot.element,
      row.comparison && html("p", { class: "kw-hint" }, captionOf(row.comparison)),
      list(...this.sentences.map(({ element }) => element)),
    );
    this.compare();
  }

  show(accepted: string[]): void {
    for (const each of this.sentences) each.show(accepted);
  }

  private compare(): void {
    if (!this.comparison) return;
    const { axis, low, high, is_log, shares, outline } = this.comparison;
    const box = this.plot.frame(LEFT_MARGIN);
    const scale = { type: is_log ? "log" : "linear", zero: 0, constant: 1 } as const;
    const tallest = topOf(this.comparison) || 1;
    const tall = (share: number): number => Math.min(share / tallest, 1) * (box.bottom - box.top);
    const edges = evenShares(shares.length).map((at) => box.left + at * (box.right - box.left));
    const levels = ticks(0, tallest, 3).map((at) => ({
      at: box.bottom - tall(at),
      text: percent(at),
    }));
    const title = "Against the reference";
    this.plot.name(title, `Histogram of ${axis.label}, with the reference as an outline`);
    fill(
      this.plot.image,
      leftAxis(box, levels),
      leftTitle(box, "share of the values"),
      path("kw-spark", steps(edges, shares.map(tall), box.bottom)),
      path("kw-reference", steps(edges, outline.map(tall), box.bottom)),
      bottomAxis(box, across(box, { axis, scale, extent: [low, high] }).ticks, axis.label),
    );
  }
}
