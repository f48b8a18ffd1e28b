"""From what is wrong to somebody's phone.

1. `rules/` say what is wrong now, and in which words. Each gives concerns of its own `kinds`.
   `monitor` applies the rules for polls, and `review` those that need the database.
2. `alarms` holds one alarm for each concern, until the concern is seen to end.
3. `policy` decides which alarms to tell of, repeat, escalate or close; `messages` words that.
4. `outbox` holds each message until a `courier` has taken it to each of the `channels`.

`engine` runs these steps in memory, so they go on whatever has become of the database. It saves
its `memory` in a file, for a restart. `history` copies alarms and messages into the database for
the commands and the page, and brings back people's `answers` and any `notices` left there.
"""
