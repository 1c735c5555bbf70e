// The twin of knuth_widget/_scenes/payload/explorer.py, which explains each field.
import type { AxisInfo, Bytes, Counts, Finding, Positives } from "./parts";

export interface Scale {
  type: "linear" | "log" | "symlog";
  zero: number;
  constant: number;
}

export interface Series {
  name: string;
  total: number;
  counts: Counts;
  share: Positives;
  std: Positives;
  weight: Positives | null;
}

export interface CountErrors {
  counts: Bytes;
  below: Bytes;
  above: Bytes;
}

export interface Comb {
  steps: Counts;
  usual: number[];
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
  count_errors: CountErrors;
  comb: Comb | null;
  count_dues: Counts | null;
  density_dues: Counts | null;
  is_heaped: boolean;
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
  needles: number[];
  rules: Rule[];
  averaged: Trace;
  tables: Histograms;
  code: string;
}

export interface Peak {
  place: number;
  texts: string[];
  is_real: boolean;
}

export interface Peaks {
  sentence: string;
  marks: Peak[];
}

export interface PackedLayout {
  log: boolean;
  variable: boolean;
  density_label: string;
  raw: Variant;
  dithered: Variant | null;
  presets: Preset[];
  fine: Histograms;
  pdf: Trace | null;
  peaks: Peaks | null;
}

export interface Preset {
  key: string;
  nats: number | null;
  table: Histograms;
  code: string;
}

export interface Advice {
  log: boolean;
  variable: boolean;
  message: string;
}

export interface SetAside {
  place: number;
  label: string;
  brief: string;
}

export interface Tower {
  place: number;
  reach: number;
  rows: number;
  label: string;
}

export interface CloseUp {
  bins: number;
  scene: Scene | null;
}

export interface Scene extends PackedLayout {
  revision: number;
  name: string;
  summary: string;
  copy_note: string;
  axis: AxisInfo;
  is_weighted: boolean;
  grid_bins: number | null;
  limit: number | null;
  round_steps: number[];
  others: PackedLayout[];
  on_request: string[];
  chosen: Advice | null;
  offer: Advice | null;
  levels: number[];
  opens_aligned: boolean;
  set_aside: SetAside[];
  towers: Tower[];
  findings: Finding[];
  close_up: CloseUp | null;
  pdf_name: string;
  pdf_code: string | null;
  undo: string | null;
  way_back: string | null;
  imports: string;
}

export interface Extra {
  revision: number;
  log: boolean;
  variable: boolean;
  raw: Histograms;
  dithered: Histograms | null;
}

export interface Shown {
  bins: number;
  dither: boolean;
  log: boolean;
  variable: boolean;
  preset: string | null;
}

export interface Stretch {
  revision: number;
  low: number;
  high: number;
  ends: string;
  amount: string;
  is_counted: boolean;
  can_zoom: boolean;
  has_rows: boolean;
  drawn_on: Shown | null;
}

export interface Excerpt {
  request: string;
  caption: string;
  names: string[];
  leads: number;
  positions: number[];
  index_names: string[];
  index: string[][];
  cells: string[][];
  copies: number[] | null;
  previous: number | null;
  next: number | null;
}
