import type { Peak, SetAside, Stretch, Tower, Trace } from "../payload/explorer";
import type { Finding } from "../payload/parts";
import type { AxisOptions } from "../shared/drawing/scale";
import type { Histogram } from "./unpack";

/** What a histogram plot draws. It knows no trait and no scene, so any widget can use it. */
export interface HistogramFigure extends Omit<AxisOptions, "scale"> {
  histogram: Histogram;
  title: string;
  /** For a screen reader. */
  description: string;
  counts?: boolean;
  logHeight?: boolean;
  /** Counts are then effective ones, and no number of values. */
  isWeighted?: boolean;
  /** The height axis never shrinks below this one's, so that it holds still near it. */
  steady?: Histogram;
  /** Drawn faintly behind. */
  fine?: Histogram;
  pdf?: Trace | null;
  pdfName?: string;
  peaks?: Peak[];
  averaged?: Trace | null;
  findings?: Pick<Finding, "places" | "suspect">[];
  setAside?: SetAside[];
  /** These are drawn apart. `histogram` then lacks their values, and `whole` has them. */
  towers?: Tower[];
  whole?: Histogram;
  stretch?: Selected | null;
}

export type Selected = Pick<Stretch, "low" | "high" | "ends" | "amount">;
