/** WebGPU under Node: Dawn, from the npm package `webgpu`, on a GPU or else on the SwiftShader that comes with Chromium. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { tryToOpen } from "../../system/native-library.js";
import { WebGpuDevice, adapterOf } from "./device.js";

const BROWSER_FOLDERS = [
  "/usr/lib/chromium",
  "/usr/lib64/chromium-browser",
  "/usr/lib/chromium-browser",
  "/opt/google/chrome",
];
const SOFTWARE_DRIVER = "vk_swiftshader_icd.json";
const VULKAN_LOADER = "libvulkan.so.1";
const GPU_FILES = ["/dev/dri", "/dev/nvidia0", "/dev/dxg"];

interface Dawn {
  create(flags: string[]): GPU;
}

/** Dawn's objects die with their instance, so it is kept. */
const instances: GPU[] = [];

/** The package's entry point, from this copy of tensorc or from the project that is running. */
export function findDawn(): string | undefined {
  for (const from of [import.meta.url, join(process.cwd(), "package.json")]) {
    try {
      return createRequire(from).resolve("webgpu");
    } catch {
      continue;
    }
  }
  return undefined;
}

export async function dawnAdapter(entry: string): Promise<GPUAdapter> {
  const dawn = (await import(pathToFileURL(entry).href)) as Dawn;
  const request = (): Promise<GPUAdapter> =>
    adapterOf(
      instances[instances.push(dawn.create([])) - 1],
      "Without a GPU, install Chromium for its SwiftShader: sudo apt-get install chromium",
    );
  const { env } = process;
  const browser = BROWSER_FOLDERS.find((folder) => existsSync(join(folder, SOFTWARE_DRIVER)));
  if (!browser) return request();
  // Dawn asks for Vulkan's loader by name, and so gets the browser's once that is loaded.
  if (!tryToOpen(VULKAN_LOADER)) tryToOpen(join(browser, VULKAN_LOADER));
  if (env.VK_ICD_FILENAMES || env.VK_DRIVER_FILES) return request();
  const found = GPU_FILES.some(existsSync) ? await request().catch(() => undefined) : undefined;
  if (found) return found;
  env.VK_ICD_FILENAMES = join(browser, SOFTWARE_DRIVER);
  return request();
}

export function openDawn(): WebGpuDevice | string {
  const entry = findDawn();
  return entry ? new WebGpuDevice(dawnAdapter(entry)) : "under Node it needs the package webgpu: npm install webgpu";
}
