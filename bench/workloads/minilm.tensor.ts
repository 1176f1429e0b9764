export { embed as minilm } from "../../examples/embed.tensor.js";
export { prepare } from "./plain/minilm.js";
