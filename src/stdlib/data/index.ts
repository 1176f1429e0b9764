/** `data`: batches for training. */
export type { Batch } from "./feed.js";
export { type Loader, type LoaderOptions, loader } from "./loader.js";
