export { loadCsv, prepare } from "./plain/load-csv.js";
