import { TensorcError } from "../../ir/error.js";

function refuse(): never {
  const hint = "In a browser, fetch the data and pass it to tensor().";
  throw new TensorcError("io.load, io.save and checkpoints work on files, and so only under Node", undefined, hint);
}

export { refuse as listFolder, refuse as loadFile, refuse as makeFolder, refuse as moveFile, refuse as saveFile };
