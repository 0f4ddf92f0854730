package main

import (
	"context"
	"slices"
	"strings"
)

// A bug is a small edit to a model, which goes wrong under some schedules but not under
// that of "rmlcheck run". The edits are pairs of old and new text.
type bug struct {
	twin
	what  string
	edits []string
}

func plantedBugs() []bug {
	plant := func(name string, n int, set, what string, edits ...string) bug {
		return bug{twin{name: name, n: n, set: set}, what, edits}
	}
	return []bug{
		plant("paxos", 2, "", "an acceptor breaks its promise", "if ballot < !promised then", "if ballot < !promised && code / 1000 = 1 then"),
		plant("ricart", 3, "", "clocks ignore requests", "then clock := theirs / 10 else", "then () else"),
		plant("farm", 6, "jobs=14", "a job is sent before it is taken",
			"next := job + 1;\n  send (string_of_int job) to w;", "send (string_of_int job) to w;\n  next := job + 1;"),
		plant("raft", 3, "", "a vote of an earlier term counts", "if theirs < !term then", "if theirs < !term && kind <> vote then"),
		plant("commit", 10, "", "a participant gives up after its vote", `if !state = "working" then abort`, `if !state <> "committed" then abort`),
		plant("window", 4, "frames=10 retries=3 losses=2", "one sequence number too few", "modulus : int = n + 1", "modulus : int = n"),
		plant("counter", 20, "", "expects half of the updates to last", "!total >= 2", "!total >= n * rounds / 2"),
		plant("filter", 10, "", "the wrong robot gives way", "!(nth victims level) = me", "!(nth victims level) <> me"),
		plant("lockserver", 40, "", "frees the lock as it hands it on", "queue := rest;", "queue := rest; held := false;"),
		plant("philosophers", 40, "", "a fork goes back to its last holder", `send "ok" to other`, `send "ok" to me`),
		plant("election", 20, "", "passes on any number until it has stood",
			"let rec listen (id : int)", "let rec listen (stood : bool ref) (id : int)",
			"if seen > id then", "if seen > id || not !stood then",
			"listen id before after", "listen stood id before after",
			"send (string_of_int (n - i)) to after;\n  listen (n - i) before after",
			"let stood : bool ref = ref false in\n  let _ = listen stood (n - i) before after in\n"+
				"  await () = return () in\n  stood := true;\n  return (send (string_of_int (n - i)) to after)"),
	}
}

// bugs times a default search up to its first finding, with the report of that.
func (b *bench) bugs(ctx context.Context) error {
	columns := []string{"Model", "Bug", "Shown after"}
	if b.baseline != "" {
		columns = append(columns, "Baseline")
	}
	b.table("Time until a bug is shown, default flags and `--first`", columns...)
	for _, planted := range plantedBugs() {
		if !b.wants(planted.name) {
			continue
		}
		file := planted.name + ".rml"
		if err := b.derive("planted-"+file, file, planted.edits...); err != nil {
			return err
		}
		if err := b.bugRow(ctx, "planted-"+planted.arguments(), planted.String(), planted.what); err != nil {
			return err
		}
	}
	if !b.wants("pool") {
		return nil
	}
	return b.bugRow(ctx, "pool.rml", "`pool`", "a beginner's race for the queue")
}

func (b *bench) bugRow(ctx context.Context, arguments string, cells ...string) error {
	search := b.explore("%s --first --timeout %s", arguments, size(b, "5s", "1s")).exiting(1, 3)
	samples, err := b.measure(ctx, b.withBaseline(search)...)
	if err != nil {
		return err
	}
	for _, s := range samples {
		if s.status == 1 {
			kinds := slices.DeleteFunc(slices.Clone(s.findings), func(kind string) bool { return kind == "unreceived-message" })
			cells = append(cells, duration(s.seconds)+": "+strings.Join(slices.Compact(kinds), ", "))
		} else {
			cells = append(cells, "not in "+duration(s.seconds))
		}
	}
	b.row(cells...)
	return nil
}
