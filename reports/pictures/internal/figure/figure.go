// Package figure writes a labelled graph as DOT or as a Mermaid flowchart.
package figure

import "rmlcheck/reports/pictures/internal/style"

// A Figure is a graph with a title above it, and a legend and notes below.
// All its text must be printable.
type Figure struct {
	Title []string
	Notes []string
	Nodes []Node
	Edges []Edge
	// Legend explains the looks. Those that nothing has are left out.
	Legend []Key
	// Sideways lays the graph out from left to right.
	Sideways bool
}

// A Node is a heading above a table.
type Node struct {
	Look    Look
	Heading []string
	Rows    []Row
}

// An Edge joins the nodes with those indexes.
type Edge struct {
	From, To int
	Look     Look
	Rows     []Row
}

// A Row is a line of a table. Any part may be empty.
type Row struct {
	Name, Text, Aside string
	Quiet             bool
}

// A Key is an entry of the legend.
type Key struct {
	Look    Look
	Meaning string
}

// A Look is how a node or an edge is drawn. No two differ by colour alone.
type Look uint8

// The looks of nodes, and then of edges.
const (
	Plain Look = iota
	Safe
	Doomed
	GoodEnd
	BadEnd
	Unknown
	Stack
	SafeStack
	DoomedStack
	Dot
	FinalDot

	Step
	BadStep
	FirstRun
	SecondRun
	Summary
)

type appearance struct {
	shape, style string
	line, fill   string
	width        float64
	rings        int
	// sign stands for the look in the legend.
	sign string
	// open and shut are Mermaid's brackets; an edge's arrow is in open.
	open, shut string
}

func (l Look) appearance() appearance {
	return [...]appearance{
		Plain:       {"box", "rounded,filled", style.Line, style.Paper, 1, 1, "rounded:", "(", ")"},
		Safe:        {"box", "rounded,filled", style.Good, style.GoodWash, 1, 1, "rounded:", "(", ")"},
		Doomed:      {"box", "filled", style.Bad, style.BadWash, 1.5, 1, "square:", "[", "]"},
		GoodEnd:     {"box", "rounded,filled", style.Good, style.GoodWash, 1.5, 2, "double:", "([", "])"},
		BadEnd:      {"octagon", "filled", style.Bad, style.BadWash, 3, 1, "octagon:", "{{", "}}"},
		Unknown:     {"box", "rounded,filled,dashed", style.Quiet, style.Wash, 1, 1, "dashed:", "(", ")"},
		Stack:       {"box3d", "filled", style.Quiet, style.Wash, 1, 1, "block:", "[[", "]]"},
		SafeStack:   {"box3d", "filled", style.Good, style.GoodWash, 1, 1, "block:", "[[", "]]"},
		DoomedStack: {"box3d", "filled", style.Bad, style.BadWash, 1, 1, "block:", "[[", "]]"},
		Dot:         {"circle", "filled", style.Quiet, style.Paper, 1.2, 1, "○", "((", "))"},
		FinalDot:    {"circle", "filled", style.Good, style.GoodWash, 1.5, 2, "◎", "(((", ")))"},
		Step:        {style: "solid", line: style.Line, width: 1.1, sign: "──", open: "-->"},
		BadStep:     {style: "solid", line: style.Bad, width: 3, sign: "━━", open: "==>"},
		FirstRun:    {style: "solid", line: style.Good, width: 3, sign: "━━", open: "==>"},
		SecondRun:   {style: "dashed", line: style.Other, width: 3, sign: "╍╍", open: "-.->"},
		Summary:     {style: "dotted", line: style.Quiet, width: 1.5, sign: "····", open: "-.->"},
	}[l]
}

// keys returns the entries of the legend whose looks are in use.
func (f *Figure) keys() []Key {
	used := map[Look]bool{}
	for _, n := range f.Nodes {
		used[n.Look] = true
	}
	for _, e := range f.Edges {
		used[e.Look] = true
	}
	var keys []Key
	for _, key := range f.Legend {
		if used[key.Look] {
			keys = append(keys, key)
		}
	}
	return keys
}
