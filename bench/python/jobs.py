"""Twin of jobs.js, on Python's multidict.

It reads one line of JSON that names the job, and prints the checksum. For each further line it
takes one turn, and prints the nanoseconds that a run took.
"""

import json
import sys
import time

import multidict

TURN_NS = 8e6


def numbered(keys):
    return [(key, at) for at, key in enumerate(keys)]


def sum_of_gets(d, asked):
    total = 0
    for key in asked:
        total += d.get(key, 1)
    return total


def gets(cls, stored, asked):
    d = cls(numbered(stored))
    return lambda _: sum_of_gets(d, asked)


def job(name, cls, stored, asked, lower, absent, shuffled, longStored, longAsked):
    """Gives the function to time. It takes a new dictionary for popone, and otherwise None."""
    pairs = numbered(stored)
    d, other = cls(pairs), cls(pairs)
    distinct = asked[: len(stored) // 5]
    repeated = cls([(stored[at % len(distinct)], at) for at in range(len(stored))])
    both = list(zip(stored, asked))
    updates = numbered(shuffled)

    def getall(_):
        total = 0
        for key in distinct:
            total += repeated.getall(key)[4]
        return total

    def add(_):
        new = cls()
        for key in stored:
            new.add(key, 1)
        return len(new)

    def add_and_get(_):
        new = cls()
        total = 0
        for key, again in both:
            new.add(key, 1)
            total += new.get(again)
        return total

    def set_each(_):
        for key in asked:
            d[key] = 1
        return len(d)

    def popone(new):
        total = 0
        for key in shuffled:
            total += new.popone(key)
        return total

    def update(_):
        d.update(updates)
        return d.get(asked[0])

    def iterate(_):
        total = 0
        for key, value in d.items():
            if key:
                total += value
        return total

    return {
        "build": lambda _: len(cls(pairs)),
        "build and get": lambda _: sum_of_gets(cls(pairs), asked),
        "get": gets(cls, stored, asked),
        "get, missing": gets(cls, stored, absent),
        "get by istr": gets(cls, lower, [multidict.istr(key) for key in lower]),
        "get, long keys": gets(cls, longStored, longAsked),
        "getall": getall,
        "add": add,
        "add and get": add_and_get,
        "set": set_each,
        "popone": popone,
        "copy": lambda _: len(d.copy()),
        "update": update,
        "iterate": iterate,
        "equals": lambda _: int(d == other),
    }[name]


def main():
    order = json.loads(sys.stdin.readline())
    cls = getattr(multidict, order["className"])
    # Interned, as Python holds a program's literals.
    keys = {name: [sys.intern(key) for key in texts] for name, texts in order["keys"].items()}
    run = job(order["job"], cls, **keys)
    pairs = numbered(keys["stored"])
    make = (lambda: cls(pairs)) if order["job"] == "popone" else (lambda: None)

    def turn():
        spent = count = 0
        while spent < TURN_NS:
            inputs = [make() for _ in range(order["batch"])]
            start = time.perf_counter_ns()
            for given in inputs:
                run(given)
            spent += time.perf_counter_ns() - start
            count += len(inputs)
        return spent / count

    checksum = run(make())
    for _ in range(5):
        turn()
    print(checksum, flush=True)
    for _ in sys.stdin:
        print(turn(), flush=True)


main()
