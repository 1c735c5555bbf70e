import { hasLostKernel, isJupyters, LOOK_INTERVAL_MS } from "./kernel";

/** The part of the anywidget model interface that we use. Every host and our pages provide it. */
export interface Model<T> {
  get<K extends keyof T>(key: K): T[K];
  set<K extends keyof T>(key: K, value: T[K]): void;
  save_changes(): void;
  on(event: string, listener: (message?: unknown) => void): void;
  off(event: string, listener: (message?: unknown) => void): void;
  send(message: unknown): void;
}

/** The kernel hears of a drag at most this often, and always hears its last value. */
export const PUSH_INTERVAL_MS = 120;

/** Traits as one view sees them: its own changes show at once, and reach the model in batches. */
export class Store<T extends object> {
  private unsent: Partial<T> = {};
  private timer: ReturnType<typeof setTimeout> | undefined;
  private listeners: (() => void)[] = [];
  private pushing = false;
  private queued = false;
  /** The traits that this view has ever set, and the name of its last batch. See `send`. */
  private readonly touched = new Set<keyof T>();
  private batch = "";
  private readonly untyped: Model<Record<string, unknown>>;
  /** There was a kernel, and it will not answer again. `_offline` is then true, as in a page. */
  isKernelGone: boolean;
  /** The host is for people who write no code, so nothing may speak of Python, cells or kernels. */
  readonly isCodeless: boolean;

  /** `onKernelGone` hears of a kernel that goes after this moment. */
  constructor(
    private model: Model<T>,
    keys: (keyof T & string)[],
    private signal: AbortSignal,
    private onKernelGone: () => void = () => {},
    isKernelGone = false,
  ) {
    this.untyped = model as unknown as Model<Record<string, unknown>>;
    this.isCodeless = Boolean(this.untyped.get("_host"));
    const layout = this.untyped.get("layout");
    this.isKernelGone = isKernelGone || hasLostKernel(layout);
    if (isJupyters(layout) && !this.isKernelGone) {
      const looking = setInterval(() => this.hasKernel(), LOOK_INTERVAL_MS);
      signal.addEventListener("abort", () => clearInterval(looking));
    }
    // One message may change several traits. Waiting for the last avoids drawing half of it.
    const changed = (): void => {
      if (this.pushing || this.queued) return;
      this.queued = true;
      queueMicrotask(() => {
        this.queued = false;
        this.notify();
      });
    };
    for (const key of keys) model.on(`change:${key}`, changed);
    signal.addEventListener("abort", () => {
      this.push();
      clearTimeout(this.timer);
      for (const key of keys) model.off(`change:${key}`, changed);
    });
  }

  get<K extends keyof T>(key: K): T[K] {
    if (key === "_offline" && this.isKernelGone) return true as T[K];
    return key in this.unsent ? (this.unsent[key] as T[K]) : this.model.get(key);
  }

  some<K extends keyof T>(...keys: K[]): Pick<T, K> {
    return Object.fromEntries(keys.map((key) => [key, this.get(key)])) as Pick<T, K>;
  }

  set(changes: Partial<T>): void {
    Object.assign(this.unsent, changes);
    if (this.timer === undefined) this.push();
    this.notify();
  }

  /** Sends what is waiting now. Whatever the user does next may depend on it. */
  push(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const changes = Object.entries(this.unsent) as [keyof T, T[keyof T]][];
    if (!changes.length) return;
    this.unsent = {};
    this.timer = setTimeout(() => this.push(), PUSH_INTERVAL_MS);
    this.pushing = true;
    try {
      // Setting and saving together lets the host tell its own echo from a change made in Python.
      for (const [key, value] of changes) this.model.set(key, value);
      if (!this.hasKernel()) return;
      for (const [key] of changes) this.touched.add(key);
      this.batch = Math.random().toString(36).slice(2);
      this.untyped.set("_batch", this.batch);
      this.model.save_changes();
    } catch {
      this.loseKernel();
    } finally {
      this.pushing = false;
    }
  }

  /** For a click: there is nothing to coalesce, so it does not wait. */
  commit(changes: Partial<T>): void {
    Object.assign(this.unsent, changes);
    this.push();
    this.notify();
  }

  /**
   * A request, with the scene and the traits that it is about. Jupyter holds traits back while the
   * kernel is busy, but not messages, so a bare request would be answered for an earlier state.
   */
  send(message: object): void {
    this.push();
    if (!this.hasKernel()) return;
    const scene = this.untyped.get("_scene") as { revision?: number } | null;
    const traits = this.some(...this.touched);
    try {
      this.model.send({ revision: scene?.revision, ...message, traits, batch: this.batch });
    } catch {
      this.loseKernel();
    }
  }

  /** Hears what the kernel sends that is no trait. */
  onMessage(listener: (message?: unknown) => void): void {
    this.model.on("msg:custom", listener);
    this.signal.addEventListener("abort", () => this.model.off("msg:custom", listener));
  }

  /** Calls `listener` now, and after every change. */
  watch(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }

  private hasKernel(): boolean {
    if (hasLostKernel(this.untyped.get("layout"))) this.loseKernel();
    return !this.get("_offline" as keyof T);
  }

  private loseKernel(): void {
    if (this.isKernelGone) return;
    this.isKernelGone = true;
    // Whatever the user is doing ends first.
    queueMicrotask(() => this.signal.aborted || this.onKernelGone());
  }

  private notify(): void {
    if (!this.signal.aborted) for (const listener of this.listeners) listener();
  }
}
