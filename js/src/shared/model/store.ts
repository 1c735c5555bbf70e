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

  constructor(
    private model: Model<T>,
    keys: (keyof T & string)[],
    private signal: AbortSignal,
  ) {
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
      this.model.save_changes();
    } catch {
      // A saved notebook has no kernel to tell. The change is in the model, which is enough.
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

  send(message: unknown): void {
    this.push();
    this.model.send(message);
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

  private notify(): void {
    if (!this.signal.aborted) for (const listener of this.listeners) listener();
  }
}
