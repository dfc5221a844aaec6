"""Run lesson 10's two slow contests, and store their dispatches in data/results."""

import json

from chped_lib.study import stored_contests

if __name__ == "__main__":
    for name in stored_contests.ITERATIONS:
        text = json.dumps(stored_contests.compute(name), separators=(",", ":"))
        stored_contests.stored_path(name).write_text(
            text.replace("]],", "]],\n") + "\n", encoding="utf-8"
        )
        print(stored_contests.stored_contest(name))
