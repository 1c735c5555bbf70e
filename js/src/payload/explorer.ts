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
  standing: Bytes | null;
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

export interface Search {
  best: number;
  max_bins: number;
  peak: number;
  curve: Bytes;
  tables: Histograms;
  code: string;
}

export interface Variant extends Search {
  needles: number[];
  rules: Rule[];
  averaged: Trace;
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

export interface Switches {
  log: boolean;
  variable: boolean;
}

export interface PackedLayout extends Switches {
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
  is_dithered: boolean;
  nats: number | null;
  table: Histograms;
  code: string;
}

export interface Advice extends Switches {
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
  rows: number[];
  label: string;
}

export interface CloseUp {
  bins: number;
  scene: Scene | null;
}

export interface Subject {
  revision: number;
  name: string;
  summary: string;
  axis: AxisInfo;
  is_weighted: boolean;
  grid_bins: number | null;
  levels: number[];
  towers: Tower[];
  chosen: Advice | null;
  offer: Advice | null;
  undo: string | null;
  imports: string;
}

export interface Scene extends Subject, PackedLayout {
  copy_note: string;
  limit: number | null;
  round_steps: number[];
  others: PackedLayout[];
  on_request: string[];
  set_aside: SetAside[];
  findings: Finding[];
  close_up: CloseUp | null;
  pdf_name: string;
  pdf_code: string | null;
  way_back: string | null;
}

export interface Extra extends Switches {
  revision: number;
  raw: Histograms | null;
  dithered: Histograms | null;
}

export interface Shown extends Switches {
  bins: number;
  dither: boolean;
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
