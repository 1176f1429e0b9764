/** The part of `sparse` that needs no compiler, for those who call a bundle. */
export { csrMatrix } from "./from-data.js";
