export { compiledCalls, libraryCalls } from "./plain/small-add.js";
