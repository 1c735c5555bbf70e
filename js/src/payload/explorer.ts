// The twin of knuth_widget/_scenes/payload/explorer.py, which explains each field.
import type { AxisInfo, Bytes, Counts, Finding, Positives } from "./parts";

export interface Scale {
  type: "linear" | "log" | "symlog";
  constant: number;
}

export interface Series {
  name: string;
  total: number;
  counts: Counts;
  share: Positives;
  std: Positives;
}

export interface Histograms {
  scale: Scale;
  lo: number;
  hi: number;
  length: number;
  bins: number[];
  edges: Bytes | null;
  width: string[];
  log_posterior: number[];
  gain: number[];
  series: Series[];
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
  tables: Histograms;
  code: string;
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
  aligned: Histograms | null;
  aligned_code: string;
  fine: Histograms;
  pdf: Trace | null;
  findings: Finding[];
  undo: string | null;
}

export interface Extra {
  revision: number;
  raw: Histograms;
  dithered: Histograms | null;
}
