// The twin of knuth_widget/_scenes/payload/compare.py, which documents the fields.
import type { Preset, Search, Subject, Switches } from "./explorer";
import type { Finding } from "./parts";

export interface Verdict {
  headline: string;
  detail: string;
  is_strong: boolean;
}

export interface GroupLayout extends Switches {
  density_label: string;
  presets: Preset[];
  raw: Search;
  dithered: Search | null;
}

export interface GroupScene extends Subject, GroupLayout {
  others: GroupLayout[];
  verdict: Verdict;
  sizes: number[];
  most_bins: number;
  far: Finding | null;
  notes: string[];
}
