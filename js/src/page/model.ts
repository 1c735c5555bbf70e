import type { Scene } from "../payload/explorer";
import type { Model } from "../shared/store";
import { variantOf } from "../shared/variant";

export type State = Record<string, unknown>;

/** The model of an exported page: the traits, in memory, with no kernel behind them. */
export class PageModel implements Model<State> {
  private readonly events = new EventTarget();

  /** A review's page has the `scenes` of all its rows, and opens them as the kernel would. */
  constructor(
    private state: State,
    private scenes: Scene[] = [],
  ) {}

  get(key: string): unknown {
    return this.state[key];
  }

  set(key: string, value: unknown): void {
    this.state[key] = value;
    this.events.dispatchEvent(new Event(`change:${key}`));
    const scene = key === "_selected" && typeof value === "number" && this.scenes[value];
    if (!scene) return;
    this.set("_scene", scene);
    this.set("bins", variantOf(scene, Boolean(this.state.dither)).best);
    this.set("_loaded", value);
  }

  on(event: string, listener: () => void): void {
    this.events.addEventListener(event, listener);
  }

  off(event: string, listener: () => void): void {
    this.events.removeEventListener(event, listener);
  }

  save_changes(): void {}

  send(): void {}
}

/** Reads the JSON of a page, in which buffers are written as base64. */
export function parse(text: string): { state: State; scenes?: Scene[] } {
  return JSON.parse(text, (_, value) => {
    if (typeof value?.$base64 !== "string") return value;
    const characters = atob(value.$base64);
    const bytes = new Uint8Array(characters.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
    return bytes;
  });
}
