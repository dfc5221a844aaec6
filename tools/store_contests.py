"""Run lesson 10's two slow contests, and store their dispatches in data/results."""

import json

from chped_lib.study import harder

if __name__ == "__main__":
    for name in harder.ITERATIONS:
        text = json.dumps(harder.compute(name), separators=(",", ":"))
        harder.stored_path(name).write_text(text.replace("]],", "]],\n") + "\n", encoding="utf-8")
        print(harder.stored_contest(name))
