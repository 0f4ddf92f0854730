package main

import (
	"fmt"
	"strings"
)

// A twin is a model in both languages, at one size, and the settings that suit SPIN there.
type twin struct {
	name string
	n    int
	// set holds its other constants, as NAME=VALUE with blanks between. Promela has them in capitals.
	set string
	// The hash table has 2^width slots: between one and four for each state.
	width int
	// depth is a little more than the search reaches.
	depth int
}

// protocolTwins are distributed protocols, in the styles that users write them in.
func protocolTwins() []twin {
	return []twin{
		{"paxos", 2, "", 22, 100},
		{"ricart", 3, "", 18, 200},
		{"farm", 6, "jobs=14", 24, 200},
		{"raft", 3, "", 20, 100},
		{"commit", 10, "", 22, 200},
		{"window", 4, "frames=10 retries=3 losses=2", 22, 200},
	}
}

// faultTwins have a budget of faults, which Promela must spell out.
func faultTwins() []twin {
	return []twin{{"abp", 100, "retries=12 lose=6", 22, 1000}, {"vote", 6, "crash=1", 22, 200}}
}

// textbookTwins each stress one part of a checker.
func textbookTwins() []twin {
	return []twin{
		{"counter", 4, "", 24, 100},
		{"filter", 5, "", 24, 1000},
		{"lockserver", 7, "", 25, 200},
		{"philosophers", 8, "", 24, 200},
		{"election", 100, "", 15, 16000},
	}
}

// sized returns t, or for a quick run its smallest form.
func (b *bench) sized(t twin) twin {
	small := twin{name: t.name, n: 2, width: 18, depth: 1000}
	if t.name == "paxos" {
		small.n = 1
	}
	return size(b, t, small)
}

func (t twin) String() string {
	return strings.Join(append([]string{fmt.Sprintf("`%s` %d", t.name, t.n)}, strings.Fields(t.set)...), ", ")
}

func (t twin) constants() []string { return strings.Fields(fmt.Sprint("n=", t.n, " ", t.set)) }

// arguments are those that make rmlcheck search the model.
func (t twin) arguments() string {
	text := t.name + ".rml --set " + strings.Join(t.constants(), " --set ")
	text = strings.NewReplacer("--set lose=", "--lose=", "--set crash=", "--crash=").Replace(text)
	if t.name == "filter" {
		text += " --scheduler preemptive"
	}
	return text
}
