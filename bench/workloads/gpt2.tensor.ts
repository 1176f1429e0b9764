export { gpt2, prepare } from "./plain/gpt2.js";
