import type { Group } from "./group.js";

/** `#job` in a browser, where a program always runs alone. */
export const joinJob = (): Group | undefined => undefined;
