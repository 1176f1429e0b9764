// node examples/browser/serve.mjs [PORT]: builds the bundle, and serves the page on this machine. Port 0 is any free one.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cli, inRoot, runOrExit } from "../../scripts/checkout.mjs";
import { build, installNpmPackages } from "../../scripts/set-up.mjs";

installNpmPackages();
build("node", "browser");
const out = mkdtempSync(join(tmpdir(), "tensorc-"));
runOrExit(process.execPath, [
  cli,
  "build",
  "examples/kmeans.tensor.ts",
  "--out",
  out,
  "--standalone",
  "--target",
  "webgpu",
  "js",
]);
const files = new Map([
  ["/", ["text/html", readFileSync(inRoot("examples/browser/index.html"))]],
  ["/page.js", ["text/javascript", readFileSync(inRoot("examples/browser/page.js"))]],
  ["/kmeans.tensor.js", ["text/javascript", readFileSync(join(out, "kmeans.tensor.js"))]],
]);
rmSync(out, { recursive: true });

const server = createServer(({ url }, response) => {
  const [type, body] = files.get(url) ?? ["text/plain", "Not found"];
  response.writeHead(files.has(url) ? 200 : 404, { "content-type": `${type}; charset=utf-8` }).end(body);
});
server.listen(Number(process.argv[2] ?? 8000), "127.0.0.1", () =>
  console.log(`Open http://127.0.0.1:${server.address().port}/`),
);
