export { loadFile } from "./load.js";
export { saveFile } from "./save.js";
