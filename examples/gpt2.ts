// Continues a text with GPT-2, always by the likeliest token.
//   tensorc run examples/gpt2.ts -- "Once upon a time" [--tokens 40] [--model NAME_OR_FOLDER]
import { parseArgs } from "node:util";
import { tensor } from "tensorc";
import { generate, loadGpt2 } from "./gpt2-model.js";
import { loadTokenizer } from "./pretrained.js";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    tokens: { type: "string", default: "40" },
    model: { type: "string", default: "distilbert/distilgpt2" },
  },
});
if (!/^\d+$/.test(options.tokens)) throw new Error(`--tokens must be a whole number, but is ${options.tokens}`);

const { model, endOfText } = await loadGpt2(options.model);
const tokenizer = await loadTokenizer(options.model);

const prompt = positionals.join(" ") || "The history of Rome begins with";
const { ids } = tokenizer.encode(prompt);
const text = () => tokenizer.decode(ids, { clean_up_tokenization_spaces: false });

let shown = "";
for (const next of generate(model, tensor([ids], { dtype: "int32" }), Number(options.tokens))) {
  const [id] = await next.data();
  if (id === endOfText) break;
  ids.push(id);
  // A token may end in the middle of a character, which then waits for the next.
  const complete = text().replace(/\uFFFD+$/, "");
  process.stdout.write(complete.slice(shown.length));
  shown = complete;
}
console.log(text().slice(shown.length));
