package main

import (
	"context"
	"slices"
	"strings"
)

// A bug is a change to one line of a model, and a size too large to search in full.
type bug struct {
	twin
	what     string
	old, new string
}

func plantedBugs() []bug {
	return []bug{
		{twin{name: "counter", n: 20}, "expects no update to be lost", "!total >= 2", "!total = n * rounds"},
		{twin{name: "filter", n: 10}, "the wrong robot gives way", "!(nth victims level) = me", "!(nth victims level) <> me"},
		{twin{name: "lockserver", n: 40}, "frees the lock as it hands it on", "queue := rest;", "queue := rest; held := false;"},
		{twin{name: "philosophers", n: 40}, "a fork goes back to its last holder", `send "ok" to other`, `send "ok" to me`},
		{twin{name: "election", n: 200}, "passes on lower numbers too", "if seen > id then", "if seen <> id then"},
		{twin{name: "chatter", n: 20}, "divides by zero", "println (me, line);", "println (me, 100 / (me + line - 25));"},
	}
}

// bugs times the random strategy on models that are too large to finish.
func (b *bench) bugs(ctx context.Context) error {
	b.table("Planted bugs, `--strategy random --first`", "Model", "Bug", "Finding", "Time", "Target, s")
	for _, planted := range plantedBugs() {
		file := planted.name + ".rml"
		if err := b.derive("planted-"+file, file, planted.old, planted.new); err != nil {
			return err
		}
		search := b.explore("planted-%s --strategy random --runs 1000000 --first --skip divergent-output --skip unreceived-message --timeout %s",
			planted.arguments(), size(b, "20s", "2s"))
		s, err := b.measure(ctx, search.exiting(1, 3))
		if err != nil {
			return err
		}
		found := "none"
		if s[0].status == 1 {
			found = strings.Join(slices.Compact(s[0].findings), ", ")
		}
		b.row(planted.String(), planted.what, found, duration(s[0].seconds), b.target(s[0].status == 1 && s[0].seconds <= 5, "≤ 5"))
	}
	return nil
}
