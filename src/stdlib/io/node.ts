export { listFolder, makeFolder } from "./folder.js";
export { loadFile } from "./load.js";
export { saveFile } from "./save.js";
