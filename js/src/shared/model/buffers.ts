import type { Bytes, Counts, Positives } from "../../payload/parts";

export type Whole = Uint8Array | Uint16Array | Uint32Array | Float32Array | Float64Array;

const TYPES = {
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};
const copies = new WeakMap<Bytes, ArrayBuffer>();

/** A host's view may start at any byte of a message, and typed arrays need an aligned start. */
function aligned(bytes: Bytes): ArrayBuffer {
  let copy = copies.get(bytes);
  if (!copy) {
    const view = ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes);
    copy = new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice().buffer;
    copies.set(bytes, copy);
  }
  return copy;
}

export const floats = (bytes: Bytes): Float32Array => new Float32Array(aligned(bytes));

export const wholes = ({ type, data }: Counts): Whole => new TYPES[type](aligned(data));

export function positives({ least, most, data }: Positives, start: number, end: number): number[] {
  const step = Math.log(most / least) / 0xffff;
  const steps = new Uint16Array(aligned(data)).subarray(start, end);
  return Array.from(steps, (each) => least * Math.exp(each * step));
}
