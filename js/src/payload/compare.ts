// The twin of knuth_widget/_scenes/payload/compare.py, which documents the fields.
import type { Advice, Histograms } from "./explorer";
import type { AxisInfo, Bytes, Finding } from "./parts";

export interface GroupTables {
  histograms: Histograms;
  standing: Bytes[];
}

export interface Verdict {
  headline: string;
  detail: string;
  is_strong: boolean;
}

export interface GroupVariant {
  best: number;
  opening: number;
  max_bins: number;
  peak: number;
  curve: Bytes;
  tables: GroupTables;
  code: string;
}

export interface GroupPreset {
  key: string;
  is_dithered: boolean;
  table: Histograms;
  standing: Bytes[];
  code: string;
}

export interface GroupLayout {
  log: boolean;
  variable: boolean;
  density_label: string;
  presets: GroupPreset[];
  raw: GroupVariant;
  dithered: GroupVariant | null;
}

export interface GroupScene {
  revision: number;
  name: string;
  summary: string;
  verdict: Verdict;
  axis: AxisInfo;
  is_weighted: boolean;
  sizes: number[];
  grid_bins: number | null;
  levels: number[];
  most_bins: number;
  layouts: GroupLayout[];
  chosen: Advice | null;
  offer: Advice | null;
  far: Finding | null;
  undo: string | null;
  notes: string[];
  imports: string;
}

export interface GroupExtra {
  revision: number;
  log: boolean;
  variable: boolean;
  is_dithered: boolean;
  tables: GroupTables;
}
