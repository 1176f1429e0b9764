"""Writes two tiny models with random weights into tiny-models/, with PyTorch's answers. It needs `transformers`."""
import json
from pathlib import Path

import torch
from tokenizers import BertWordPieceTokenizer, ByteLevelBPETokenizer
from transformers import BertConfig, BertModel, GPT2Config, GPT2LMHeadModel

FOLDER = Path(__file__).parent / "tiny-models"
PROMPT = "the cat sat on the mat"
# The last is longer than the model takes.
SENTENCES = ["the cat sat", "A dog ate the hat on the mat", "cats", "on and on " * 9]
LONGEST = 16


def write(path, value):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(value) + "\n")


def save(model, tokenizer, folder):
    """Every weight is drawn, since the usual start has biases of 0 and gains of 1, which would hide a mix-up."""
    for name, parameter in model.eval().named_parameters():
        is_gain = parameter.ndim == 1 and name.endswith("weight")
        parameter.normal_(float(is_gain), 0.5 if parameter.ndim == 2 else 0.2)
    model.save_pretrained(folder)
    (folder / "generation_config.json").unlink(missing_ok=True)
    write(folder / "tokenizer.json", json.loads(tokenizer.to_str()))
    write(folder / "tokenizer_config.json", {})


def gpt2(folder):
    tokenizer = ByteLevelBPETokenizer()
    tokenizer.train_from_iterator(SENTENCES, 270, show_progress=False, special_tokens=["<|endoftext|>"])
    sizes = {"vocab_size": tokenizer.get_vocab_size(), "n_positions": 32, "n_embd": 12, "n_head": 3, "n_layer": 2}
    model = GPT2LMHeadModel(GPT2Config(**sizes, bos_token_id=0, eos_token_id=0))
    save(model, tokenizer, folder)
    ids = tokenizer.encode(PROMPT).ids
    prompts = torch.tensor([ids, ids[::-1]])
    tokens = model.generate(prompts, attention_mask=torch.ones_like(prompts), max_new_tokens=12, do_sample=False)
    return {
        "prompt": PROMPT,
        "prompts": prompts.tolist(),
        "continued": tokens[:, len(ids) :].tolist(),
        "text": tokenizer.decode(tokens[0].tolist()),
        "logits": model(prompts).logits[:, -1].tolist(),
    }


def bert(folder):
    trained = BertWordPieceTokenizer()
    trained.train_from_iterator(SENTENCES, 40, show_progress=False)
    tokenizer = BertWordPieceTokenizer({word: at for at, word in enumerate(sorted(trained.get_vocab()))})
    sizes = {"hidden_size": 12, "intermediate_size": 20, "num_attention_heads": 3, "num_hidden_layers": 2}
    config = BertConfig(**sizes, vocab_size=tokenizer.get_vocab_size(), max_position_embeddings=LONGEST)
    model = BertModel(config, add_pooling_layer=False)
    save(model, tokenizer, folder)
    write(folder / "sentence_bert_config.json", {"max_seq_length": LONGEST})
    write(folder / "1_Pooling" / "config.json", {"pooling_mode_mean_tokens": True})
    tokenizer.enable_truncation(LONGEST)
    means = torch.cat([model(torch.tensor([tokenizer.encode(text).ids])).last_hidden_state.mean(1) for text in SENTENCES])
    return {"sentences": SENTENCES, "vectors": torch.nn.functional.normalize(means).tolist()}


torch.manual_seed(0)
torch.set_grad_enabled(False)
write(FOLDER / "answers.json", {"gpt2": gpt2(FOLDER / "gpt2"), "bert": bert(FOLDER / "bert")})
