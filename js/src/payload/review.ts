// The twin of knuth_widget/_scenes/payload/review.py, which explains each field.
import type { Bytes } from "./parts";

export interface Remark {
  status: string;
  code: string;
  message: string;
  rows: string;
}

export interface Thumbnail {
  edges: Bytes;
  heights: Bytes;
  marks: Bytes;
  is_log: boolean;
  is_levels: boolean;
}

export interface ReviewedColumn {
  name: string;
  kind: string;
  n: number;
  missing: number;
  least: string;
  greatest: string;
  best: number;
  step: string;
  step_size: number | null;
  thumbnail: Thumbnail;
  findings: Remark[];
}

export interface ReviewedTable {
  title: string;
  summary: string;
  rows: ReviewedColumn[];
  remarks: Remark[];
}
