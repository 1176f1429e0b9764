export { kmeans } from "../../examples/kmeans.tensor.js";
