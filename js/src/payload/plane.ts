// The twin of knuth_widget/_scenes/payload/plane.py, which explains each field.
import type { AxisInfo, Bytes, Counts, Finding } from "./parts";

export interface Stripes {
  bins: number[];
  steps: number[];
  usual: number;
}

export interface Histogram2D {
  bins: number[];
  ends: number[][];
  widths: string[];
  stripes: Stripes[];
  levels: Counts;
  counts: Counts;
  density: Bytes;
  std: Bytes;
}

export interface Variant2D {
  ends: number[][];
  best: number[];
  stone: number[];
  max_bins: number[];
  surface: Bytes;
  shapes: Histogram2D[];
}

export interface Scene2D {
  revision: number;
  name: string;
  summary: string;
  names: string[];
  axes: AxisInfo[];
  levels: number[][];
  aligned_bins: number[][];
  log_colour: boolean;
  raw: Variant2D;
  dithered: Variant2D | null;
  findings: Finding[];
  undo: string | null;
}

export interface Extra2D {
  revision: number;
  raw: Histogram2D;
  dithered: Histogram2D | null;
}
