import { expect, test } from "vitest";
import { PageModel } from "../src/page/model";
import { unpack } from "../src/page/unpack";

const reply = (when: Record<string, unknown>, scene: string) => ({
  when,
  traits: { _scene: scene },
  to_best: false,
});

test("a change brings the reply that fits all the traits", () => {
  const model = new PageModel({ source: "a", size: 1, bins: 5, _scene: "a1" }, [
    reply({ source: "a", size: 1 }, "a1"),
    reply({ source: "a", size: 2 }, "a2"),
    reply({ source: "b" }, "b"),
  ]);
  const seen: unknown[] = [];
  model.on("change:_scene", () => seen.push(model.get("_scene")));
  model.set("size", 2);
  model.set("bins", 6);
  model.set("source", "b");
  expect(model.replyTo("size")).toBeUndefined();
  model.set("source", "a");
  expect(seen).toEqual(["a2", "b", "a2"]);
  expect(model.get("bins")).toBe(6);
  expect(model.get("_ahead")).toEqual({ source: ["a", "b"], size: [1, 2] });
});

test("buffers are stretches of one deflated string", async () => {
  const buffers = "eJxjZGIGAAANAAc="; // The bytes 1, 2 and 3.
  const state = { list: [{ $bytes: [1, 3] }, null], name: "$bytes" };
  const { exhibit } = await unpack(JSON.stringify({ exhibit: { state }, buffers }));
  expect(exhibit.state).toEqual({ list: [Uint8Array.of(2, 3), null], name: "$bytes" });
});

test("a new scene does not move a guess", () => {
  const replies = [{ ...reply({ source: "b" }, "b"), to_best: true }];
  const model = new PageModel({ source: "a", bins: 5, guess: true }, replies);
  model.set("source", "b");
  expect([model.get("_scene"), model.get("bins")]).toEqual(["b", 5]);
});
