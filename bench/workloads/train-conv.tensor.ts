export { trainConv } from "./training.js";
