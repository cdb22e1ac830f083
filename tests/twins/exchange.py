"""The exchange engine in plain Python, on NumPy's own SFC64.

A plain rule is `rule(a, b, trait_i, trait_j, luck)`, which returns the two new wealths. The
traits are lists that it may change, and `luck` holds `draws` uniform numbers.
"""

import numpy as np

LANES, BLOCK = 64, 512


def child(seed, *path):
    return np.random.SeedSequence(seed, spawn_key=path)


class Stream:
    def __init__(self, sequence):
        self.lanes = []
        for words in sequence.generate_state(3 * LANES, np.uint64).reshape(3, LANES).T:
            lane = np.random.SFC64()
            lane.state = lane.state | {"state": {"state": np.append(words, np.uint64(1))}}
            lane.random_raw(12)
            self.lanes.append(lane)

    def words(self, count):
        rounds = -(-count // LANES)
        return np.array([lane.random_raw(rounds) for lane in self.lanes]).T.ravel()[:count].tolist()

    def uniforms(self, count):
        return [(word >> 11) / 2**53 for word in self.words(count)]

    def pairs(self, count, agents):
        words = self.words(count)
        return [((word % 2**32) * agents >> 32, (word >> 32) * agents >> 32) for word in words]


def blocks_of_a_step(stream, clock, order):
    agents = len(order)
    if clock == "everyone":
        waiting = set(range(agents))
        while waiting:
            block = []
            for i, j in stream.pairs(BLOCK, agents):
                if waiting:
                    block.append((i, j))
                    waiting -= {i, j} if i != j else set()
            yield block
    elif clock == "matching":
        for k, word in enumerate(stream.words(agents)):
            other = (word >> 32) * (k + 1) >> 32
            order[k], order[other] = order[other], order[k]
        matched = list(zip(order[::2], order[1::2], strict=False))
        for stop in range(len(matched), 0, -BLOCK):
            yield matched[max(stop - BLOCK, 0) : stop]
    else:
        trades = agents if clock == "pairs" else agents // 2
        for start in range(0, trades, BLOCK):
            yield stream.pairs(min(BLOCK, trades - start), agents)


def share_out(wealth, dues):
    paid = [min(due, max(own, 0)) for due, own in zip(dues, wealth, strict=True)]
    refund = sum(paid) / len(wealth)
    return [own - due + refund for own, due in zip(wealth, paid, strict=True)]


def run(model, rule, *, agents, steps, seed, draws=0, clock="pairs", replicate=0):
    """Final wealth, final traits and the share of wealth traded in the last step."""
    random = np.random.Generator(np.random.SFC64(child(seed, replicate, 0)))
    traits = model._traits(agents, random).tolist()
    wealth = model._start(agents, random).tolist()
    stream, order = Stream(child(seed, replicate, 1)), list(range(agents))
    mean = sum(wealth) / agents
    for _ in range(steps):
        traded = 0
        for block in blocks_of_a_step(stream, clock, order):
            luck = [stream.uniforms(len(block)) for _ in range(draws)]
            for k, (i, j) in enumerate(block):
                if i != j:
                    before, own_luck = wealth[i], [column[k] for column in luck]
                    wealth[i], wealth[j] = rule(before, wealth[j], traits[i], traits[j], own_luck)
                    traded += abs(wealth[i] - before)
        if model.tax and type(model.tax_schedule).__name__ == "LinearTax":
            wealth = [own + model.tax * (mean - own) for own in wealth]
        elif model.tax:
            base = model.tax_schedule(np.array(wealth) / mean)
            if base.any():
                scale = 1 / base.mean() if model.tax_scheme == "I" else 1
                wealth = share_out(wealth, model.tax * mean * scale * base)
        if model.shock:
            chance, common = stream.uniforms(2)
            if chance < model.shock:
                each = model.shock_fraction == "agent"
                fractions = stream.uniforms(agents) if each else [common] * agents
                wealth = share_out(wealth, np.array(fractions) * np.maximum(wealth, 0))
    return np.array(wealth), np.array(traits), traded / (mean * agents)
