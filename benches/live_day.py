"""Makes a live day of any day of a car service. Usage: live_day.py DAY.json EVENING.json EVENTS.jsonl [SEED]

Some rides are held back and booked during the day. Others are cancelled, moved or overrun, and two cars break down.
"""

import json
import random
import sys
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

Json = dict[str, Any]
# Shares of all rides.
BOOKED, CANCELLED, MOVED, OVERRUN = 0.13, 0.04, 0.04, 0.10
BREAKDOWNS = 2


def pickup(ride: Json) -> datetime:
    return datetime.fromisoformat(ride["stops"][0]["earliest"])


def events_for(day: Json, chance: random.Random) -> list[Json]:
    def around(near: Json, kind: str, offset: tuple[int, int], **fields: Any) -> Json:
        at = pickup(near) + timedelta(minutes=chance.randint(*offset))
        return {"at": at.isoformat(), "kind": kind, **fields}

    total = len(day["rides"])
    # An overrun lengthens a ride's own leg, and each ride has one event at most.
    rides = [ride for ride in day["rides"] if "leg_min" in ride["stops"][-1]]
    chance.shuffle(rides)

    def draw(share: float) -> list[Json]:
        return [rides.pop() for _ in range(round(share * total))]

    events = [around(ride, "book", (-240, -45), ride=ride) for ride in draw(BOOKED)]
    events += [around(ride, "cancel", (-220, -20), ride_id=ride["id"]) for ride in draw(CANCELLED)]
    for ride in draw(MOVED):
        events.append(around(ride, "retime", (-150, -60), ride_id=ride["id"], minutes=chance.choice([15, 30, 45, 90])))
    for ride in draw(OVERRUN):
        events.append(around(ride, "overrun", (10, 15), ride_id=ride["id"], minutes=chance.choice([5, 10, 15, 25, 40])))
    for car in chance.sample(day["cars"], BREAKDOWNS):
        events.append(around(chance.choice(rides), "breakdown", (0, 0), car_id=car["id"]))
    return sorted(events, key=lambda event: event["at"])


def main() -> None:
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    source, evening, feed = map(Path, sys.argv[1:4])
    day = json.loads(source.read_text(encoding="utf-8"))
    events = events_for(day, random.Random(int(sys.argv[4]) if len(sys.argv) == 5 else 1))
    late = {event["ride"]["id"] for event in events if event["kind"] == "book"}
    day["rides"] = [ride for ride in day["rides"] if ride["id"] not in late]
    day.pop("plan", None)
    evening.write_text(json.dumps(day), encoding="utf-8")
    feed.write_text("".join(json.dumps(event) + "\n" for event in events), encoding="utf-8")


if __name__ == "__main__":
    main()
