import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { PageModel } from "../src/page/model";
import { type Model, PUSH_INTERVAL_MS, Store } from "../src/shared/model/store";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function setUp() {
  const model = new PageModel({ bins: 1, dither: false }, []);
  const sent: unknown[] = [];
  model.save_changes = () => void sent.push(model.get("bins"));
  const life = new AbortController();
  const store = new Store(model, ["bins", "dither"], life.signal);
  const drawn: unknown[] = [];
  store.watch(() => drawn.push(store.get("bins")));
  return { model, store, sent, drawn, life };
}

test("a fast drag draws every value, and sends the first and the last", () => {
  const { store, sent, drawn } = setUp();
  for (const bins of [2, 3, 4, 5]) store.set({ bins });
  expect(drawn).toEqual([1, 2, 3, 4, 5]);
  vi.advanceTimersByTime(10 * PUSH_INTERVAL_MS);
  expect(sent).toEqual([2, 5]);
});

test("a value from the kernel does not move a handle that is being dragged", async () => {
  const { model, store, drawn } = setUp();
  store.set({ bins: 2 });
  store.set({ bins: 3 });
  model.set("bins", 2);
  await vi.advanceTimersByTimeAsync(PUSH_INTERVAL_MS);
  expect(drawn.slice(2)).toEqual([3, 3]);
  expect(model.get("bins")).toBe(3);
});

test("one message from the kernel is drawn once", async () => {
  const { model, drawn } = setUp();
  model.set("dither", true);
  model.set("bins", 7);
  await Promise.resolve();
  expect(drawn).toEqual([1, 7]);
});

test("a removed view sends its last value and listens no more", async () => {
  const { model, store, sent, drawn, life } = setUp();
  const off = vi.spyOn(model, "off");
  store.set({ bins: 2 });
  store.set({ bins: 3 });
  life.abort();
  model.set("bins", 9);
  await Promise.resolve();
  expect([sent, drawn, off.mock.calls.length, vi.getTimerCount()]).toEqual([
    [2, 3],
    [1, 2, 3],
    2,
    0,
  ]);
});

test("a model with no kernel behind it still draws", () => {
  const { model, store, drawn } = setUp();
  model.save_changes = () => {
    throw new Error("no comm");
  };
  store.set({ bins: 4 });
  expect(drawn).toEqual([1, 4]);
});

test("a request carries the traits that the view has set, and their batch", () => {
  const { model, store } = setUp();
  const send = vi.spyOn(model as Model<object>, "send");
  store.set({ bins: 2 });
  store.set({ bins: 3 });
  store.send({ step: "zoom" });
  expect(send.mock.calls).toEqual([
    [{ step: "zoom", traits: { bins: 3 }, batch: model.get("_batch") }],
  ]);
});

test("a widget that is reopened from saved state behaves as a page from the start", () => {
  const model = new PageModel({ bins: 1, layout: { comm_live: false } }, []);
  model.save_changes = model.send = vi.fn();
  const store = new Store(model, ["bins"], new AbortController().signal);
  store.commit({ bins: 5 });
  store.send({ step: "zoom" });
  expect([store.get("_offline"), store.get("bins")]).toEqual([true, 5]);
  expect(model.send).not.toHaveBeenCalled();
});

test.each(["restart", "crash"])("a kernel that goes by a %s is noticed", async (how) => {
  const layout = { comm_live: true, comm: { jsServicesComm: { isDisposed: false } } };
  const gone = vi.fn();
  const store = new Store(new PageModel({ layout }, []), [], new AbortController().signal, gone);
  await vi.advanceTimersByTimeAsync(2000);
  expect(store.get("_offline")).toBeUndefined();
  if (how === "restart") layout.comm_live = false;
  else layout.comm.jsServicesComm.isDisposed = true;
  await vi.advanceTimersByTimeAsync(2000);
  expect([store.get("_offline"), gone.mock.calls.length]).toEqual([true, 1]);
  vi.clearAllTimers();
});
