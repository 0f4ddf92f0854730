// Package figure writes a labelled graph as DOT or as a Mermaid flowchart, or draws it.
package figure

import "rmlcheck/reports/pictures/internal/style"

// A Figure is a graph with a title, notes and a legend above it.
// All its text must be printable.
type Figure struct {
	Title []string
	Notes []string
	// Cause stands below it.
	Cause []string
	Nodes []Node
	Edges []Edge
	// Legend explains the looks. Those that nothing has are left out.
	Legend []Key
	// Sideways asks Graphviz and Mermaid to lay the graph out from left to right.
	Sideways bool
	// Slide leaves out the title and the legend, and makes it 16 by 9.
	Slide bool
}

// Keep leaves the nodes that pass a test, and can be reached from the first through such.
func (f *Figure) Keep(test func(Node) bool) {
	numbers, nodes := map[int]int{0: 0}, []Node{f.Nodes[0]}
	var edges []Edge
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, e := range f.Edges {
			if e.From != queue[0] || !test(f.Nodes[e.To]) {
				continue
			}
			if _, known := numbers[e.To]; !known {
				numbers[e.To], nodes, queue = len(nodes), append(nodes, f.Nodes[e.To]), append(queue, e.To)
			}
			e.From, e.To = numbers[e.From], numbers[e.To]
			edges = append(edges, e)
		}
	}
	f.Nodes, f.Edges = nodes, edges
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
	Quiet, Stressed   bool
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
	// sign stands for an edge in the legend of DOT.
	sign string
	// open and shut are Mermaid's brackets; an edge's arrow is in open.
	open, shut string
}

func (l Look) appearance() appearance {
	return [...]appearance{
		Plain:       {"box", "rounded,filled", style.Line, style.Paper, 1, 1, "", "(", ")"},
		Safe:        {"box", "rounded,filled", style.Good, style.GoodWash, 1, 1, "", "(", ")"},
		Doomed:      {"box", "filled", style.Bad, style.BadWash, 1.5, 1, "", "[", "]"},
		GoodEnd:     {"box", "rounded,filled", style.Good, style.GoodWash, 1.5, 2, "", "([", "])"},
		BadEnd:      {"octagon", "filled", style.Bad, style.BadWash, 3, 1, "", "{{", "}}"},
		Unknown:     {"box", "rounded,filled,dashed", style.Quiet, style.Wash, 1, 1, "", "(", ")"},
		Stack:       {"box3d", "filled", style.Quiet, style.Wash, 1, 1, "", "[[", "]]"},
		SafeStack:   {"box3d", "filled", style.Good, style.GoodWash, 1, 1, "", "[[", "]]"},
		DoomedStack: {"box3d", "filled", style.Bad, style.BadWash, 1, 1, "", "[[", "]]"},
		Dot:         {"circle", "filled", style.Quiet, style.Paper, 1.2, 1, "", "((", "))"},
		FinalDot:    {"circle", "filled", style.Good, style.GoodWash, 1.5, 2, "", "(((", ")))"},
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
		if used[key.Look] && !f.Slide {
			keys = append(keys, key)
		}
	}
	return keys
}
