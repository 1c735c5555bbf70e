// The twin of knuth_widget/_scenes/payload/review.py, which explains each field.
import type { Bytes, Finding } from "./parts";

export interface ReviewedColumn {
  name: string;
  n: number;
  missing: number;
  best: number;
  step: string;
  step_size: number | null;
  spark: Bytes;
  findings: Finding[];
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
  rows: ReviewedColumn[];
  skipped: Skipped[];
}
