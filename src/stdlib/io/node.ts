export { listFolder, makeFolder, moveFile } from "./folder.js";
export { loadFile } from "./load.js";
export { saveFile } from "./save.js";
