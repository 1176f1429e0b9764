export { smallAdd } from "./plain/small-add.js";
