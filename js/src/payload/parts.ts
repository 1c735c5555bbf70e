// The twin of knuth_widget/_scenes/payload/parts.py, which explains each field.

export type Bytes = ArrayBufferView | ArrayBuffer;

export interface Counts {
  type: "uint8" | "uint16" | "uint32" | "float32" | "float64";
  data: Bytes;
}

export interface Positives {
  least: number;
  most: number;
  data: Bytes;
}

export interface Finding {
  key: string;
  code: string;
  severity: string;
  message: string;
  suspect: boolean;
  detail: string;
  dithered: string | null;
  aligned: string | null;
  silent_with: string[];
  is_aligned_away: boolean;
  has_close_up: boolean;
  has_rows: boolean;
  places: number[][];
  remedy: string | null;
}

export interface AxisInfo {
  label: string;
  is_date: boolean;
}
