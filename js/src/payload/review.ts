// The twin of knuth_widget/_scenes/payload/review.py, which explains each field.
import type { AxisInfo, Bytes } from "./parts";

export interface Thumbnail {
  edges: Bytes;
  heights: Bytes;
  outline: Bytes;
  marks: Bytes;
  is_log: boolean;
  is_levels: boolean;
  towers: Bytes;
  has_far: boolean[];
}

export interface LabelBar {
  label: string;
  size: number;
  error: number;
  outline: number | null;
  text: string;
  is_marked: boolean;
}

export interface Sketch {
  cells: Bytes;
  marked: Bytes;
  shaded: Bytes;
  is_line: boolean;
}

export interface Evidence {
  bars: LabelBar[];
  sketch: Sketch | null;
  histogram: Thumbnail | null;
  captions: string[];
}

export interface Part {
  text: string;
  option: string;
  value: string;
}

export interface Words {
  message: string;
  parts: Part[];
}

export interface Remark extends Words {
  code: string;
  subject: string;
  suspect: boolean;
  handles: string[];
  rows: string;
  in_explorer: string;
  evidence: Evidence | null;
}

export interface Comparison {
  axis: AxisInfo;
  low: number;
  high: number;
  is_log: boolean;
  shares: number[];
  outline: number[];
  summary: string;
}

export interface ReviewedColumn {
  position: number;
  name: string;
  kind: string;
  missing: number;
  missing_text: string;
  least: string;
  greatest: string;
  thumbnail: Thumbnail | null;
  labels: LabelBar[];
  summary: string;
  comparison: Comparison | null;
  findings: number[];
}

export interface ReviewedTable {
  title: string;
  size: string;
  findings: Remark[];
  things: number[][];
  notes: number[];
  omissions: string[];
  reading: Words[];
  rows: ReviewedColumn[];
}
