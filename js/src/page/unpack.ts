import type { Menu, Reply, State } from "./model";

/** One widget as a page holds it. See `_scenes/page.py`. */
export interface Packed {
  /** Which of the page's bundles draws it. */
  code: number;
  exhibit: { text: string; state: State; replies: Reply[]; menus: Menu[] };
  buffers: string;
}

/** Reads the JSON of an exhibit, in which each buffer is a stretch of one deflated string. */
export async function unpack(text: string): Promise<Packed> {
  const packed: Packed = JSON.parse(text);
  restore(packed.exhibit, await inflate(packed.buffers));
  return packed;
}

async function inflate(base64: string): Promise<Uint8Array> {
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function restore(parent: object, buffers: Uint8Array): void {
  for (const [key, value] of Object.entries(parent)) {
    if (value?.$bytes) (parent as State)[key] = buffers.subarray(...value.$bytes);
    else if (value && typeof value === "object") restore(value, buffers);
  }
}
