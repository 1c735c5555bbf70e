// What Python sends. knuth_widget/_scenes/payload.py is the other side, and explains each field.

export type Bytes = ArrayBufferView | ArrayBuffer;

export interface Counts {
  type: "uint8" | "uint16" | "uint32" | "float64";
  data: Bytes;
}

export interface Tables {
  lo: number;
  hi: number;
  bins: number[];
  width: string[];
  log_posterior: number[];
  gain: number[];
  penalty: number[];
  to_count: number[];
  counts: Counts;
  density: Bytes;
  std: Bytes;
}

export interface Trace {
  lo: number;
  hi: number;
  density: Bytes;
  std: Bytes | null;
}

export interface Rule {
  name: string;
  bins: number;
}

export interface Variant {
  best: number;
  max_bins: number;
  peak: number;
  curve: Bytes;
  rules: Rule[];
  averaged: Trace;
  tables: Tables;
  code: string;
}

export interface Note {
  code: string;
  severity: string;
  message: string;
  places: number[][];
  remedy: string | null;
}

export interface AxisInfo {
  label: string;
  is_date: boolean;
}

export interface Scene {
  revision: number;
  name: string;
  summary: string;
  copy_note: string;
  axis: AxisInfo;
  density_label: string;
  grid_bins: number | null;
  limit: number | null;
  round_steps: number[];
  raw: Variant;
  dithered: Variant | null;
  aligned: Tables | null;
  aligned_code: string;
  fine: Trace;
  pdf: Trace | null;
  findings: Note[];
  undo: string | null;
}

export interface Extra {
  revision: number;
  raw: Tables;
  dithered: Tables | null;
}

export interface Row {
  name: string;
  n: number;
  missing: number;
  best: number;
  step: string;
  step_size: number | null;
  spark: Bytes;
  findings: Note[];
}

export interface Skipped {
  name: string;
  reason: string;
  is_warning: boolean;
}

export interface Sheet {
  title: string;
  summary: string;
  notes: string[];
  rows: Row[];
  skipped: Skipped[];
}

export interface Cells {
  bins: number[];
  widths: string[];
  levels: Counts;
  counts: Counts;
  density: Bytes;
  std: Bytes;
}

export interface Variant2D {
  lo: number[];
  hi: number[];
  best: number[];
  stone: number[];
  max_bins: number[];
  surface: Bytes;
  shapes: Cells[];
}

export interface Scene2D {
  revision: number;
  name: string;
  summary: string;
  names: string[];
  axes: AxisInfo[];
  raw: Variant2D;
  dithered: Variant2D | null;
  findings: Note[];
}

export interface Extra2D {
  revision: number;
  raw: Cells;
  dithered: Cells | null;
}
