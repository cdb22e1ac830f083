"""The protected and classic rules as their equations read, for twins.exchange.run."""


def first_wins(a, b, luck, protection):
    poorer_wins = 0.5 + protection * abs(a - b) / (a + b) if a + b else 0.5
    return luck < (poorer_wins if a < b else 1 - poorer_wins)


def minimum(model, a, b, traits_a, traits_b, luck):
    amount = min((1 - traits_a[0]) * a, (1 - traits_b[0]) * b)
    if first_wins(a, b, luck[0], model.protection):
        return a + amount, b - amount
    return a - amount, b + amount


def loser(model, a, b, traits_a, traits_b, luck):
    if first_wins(a, b, luck[0], model.protection):
        return a + (1 - traits_b[0]) * b, traits_b[0] * b
    return traits_a[0] * a, b + (1 - traits_a[0]) * a


def dragulescu_yakovenko(model, a, b, traits_a, traits_b, luck):
    return luck[0] * (a + b), (1 - luck[0]) * (a + b)


def chakraborti_chakrabarti(model, a, b, traits_a, traits_b, luck):
    saved_a, saved_b = (1 - traits_a[0]) * a, (1 - traits_b[0]) * b
    pool = a + b - saved_a - saved_b
    return saved_a + luck[0] * pool, saved_b + (1 - luck[0]) * pool


def angle(model, a, b, traits_a, traits_b, luck):
    part, toss = luck
    if toss < (model.richer_wins if a > b else 1 - model.richer_wins):
        return a + part * traits_b[0] * b, b - part * traits_b[0] * b
    return a - part * traits_a[0] * a, b + part * traits_a[0] * a


def bennati(model, a, b, traits_a, traits_b, luck):
    """Counts whole coins, so that rounding plays no part."""
    coins_a, coins_b = round(a / model.coin), round(b / model.coin)
    if coins_b > 0:
        coins_a, coins_b = coins_a + 1, coins_b - 1
    return coins_a * model.coin, coins_b * model.coin
