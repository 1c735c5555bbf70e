// Builds the JupyterLab extension into prebuilt/. With --check, fails if that is stale.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const [BUILT, COMMITTED] = ["build/extension", "prebuilt"];

// Jupyter's builder takes JavaScript, and wraps it so that it shares JupyterLab's own modules.
await build({
  entryPoints: ["src/index.ts", "src/tab.css"],
  outdir: "build",
  bundle: true,
  packages: "external",
  format: "esm",
  target: ["es2022", "chrome111", "firefox113", "safari16.4"],
});
const builder = "node_modules/@jupyter/builder/lib/build-labextension.js";
const core = "node_modules/@jupyterlab/core-meta/core.package.json";
execFileSync(process.execPath, [builder, "--core-package-file", core, "."], { stdio: "pipe" });

function contents(folder) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }).sort() : [];
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return JSON.stringify(files.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

if (contents(BUILT) !== contents(COMMITTED)) {
  if (process.argv.includes("--check")) {
    console.error("js/lab/prebuilt is stale: run `make bundle` and commit the result.");
    process.exit(1);
  }
  rmSync(COMMITTED, { recursive: true, force: true });
  cpSync(BUILT, COMMITTED, { recursive: true });
}
