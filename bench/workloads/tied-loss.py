"""The gradient of a language model's loss, where one table both embeds the words and scores them."""
from peers import Workload, gradient_libraries

WORDS, WIDTH, TOKENS = 8000, 256, 2048


def inputs(rng):
    table, context = (0.1 * rng.standard_normal((rows, WIDTH), "float32") for rows in (WORDS, TOKENS))
    return [table, context, *rng.integers(WORDS, size=(2, TOKENS))]


def torch_loss(table, context, words, labels):
    from torch.nn.functional import cross_entropy, embedding, linear

    return cross_entropy(linear(embedding(words, table) + context, table), labels)


def jax_cross_entropy(logits, labels):
    import jax

    return (jax.nn.logsumexp(logits, -1) - jax.numpy.take_along_axis(logits, labels[..., None], -1)[..., 0]).mean()


def jax_loss(table, context, words, labels):
    return jax_cross_entropy((table[words] + context) @ table.T, labels)


workload = Workload(
    problems={"2,048 tokens × 256, 8,000 words, gradient": inputs},
    peers=gradient_libraries(["table", "context"], torch=torch_loss, jax=jax_loss),
    goal=1.3,
    tolerance=2e-5,
)
