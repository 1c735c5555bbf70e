// Bundles the front end into the Python package. With --check, fails if the bundles are stale.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { build } from "esbuild";

const NOTICE = "/* Generated from js/src by `make bundle`. Do not edit. */";
// The ISC licence of d3's modules asks that this goes with every copy.
const CREDIT =
  "/* Includes parts of d3, Copyright 2010-2026 Mike Bostock. Permission to use, copy, modify, " +
  "and/or distribute this software for any purpose with or without fee is hereby granted, " +
  "provided that the above copyright notice and this permission notice appear in all copies. */";

// Each folder with an index.ts is a bundle of the same name.
const scripts = readdirSync("src")
  .map((name) => ({ in: `src/${name}/index.ts`, out: name }))
  .filter((entry) => existsSync(entry.in));

const { outputFiles } = await build({
  entryPoints: [
    ...scripts,
    { in: "src/style/index.css", out: "style" },
    { in: "src/page/page.css", out: "page" },
  ],
  outdir: "../knuth_widget/_scenes/static",
  bundle: true,
  minify: true,
  format: "esm",
  target: ["es2022", "chrome111", "firefox113", "safari16.4"],
  banner: { js: `${NOTICE}\n${CREDIT}`, css: NOTICE },
  write: false,
});

for (const { path, text } of outputFiles) {
  if (!process.argv.includes("--check")) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(`${basename(path)} is stale: run \`make bundle\` and commit the result.`);
    process.exitCode = 1;
  }
}
