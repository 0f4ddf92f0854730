package explore

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/semantics"
)

const (
	// shortestPathStops bounds the search for the shortest run with a given
	// output. Beyond it any run will do.
	shortestPathStops = 1 << 19
	// These are how far such a search goes although its context is done.
	graceStops = 1 << 15
	graceBytes = 16 << 20
)

// divergence returns two runs of g with different outputs, or nil if o, which
// outputsOf gave, shows none or a limit stops the search for them.
func divergence(ctx context.Context, g *Graph, o *Outputs) *Finding {
	paths, view := o.parted, &printingGraph{Graph: g}
	if paths == nil {
		if !o.automaton().Plural() {
			return nil
		}
		first, second := o.set.Fork()
		for _, text := range []string{first, second} {
			path, found := view.somePathPrinting(ctx, text)
			if !found {
				return nil
			}
			paths = append(paths, path)
		}
	}
	var printed int64
	for _, e := range slices.Concat(paths...) {
		printed += int64(len(view.Text(e.Label)))
	}
	if !memory.Fits(ctx, printed*memory.ReportedCopies) {
		return nil
	}
	return describeDivergence(g.Trace(paths[0], nil), g.Trace(paths[1], nil))
}

func (p *printingGraph) somePathPrinting(ctx context.Context, text string) ([]Edge, bool) {
	inTime := func(stops int) bool { return stops < graceStops || ctx.Err() == nil }
	path, found := p.pathPrinting(ctx, text, breadthFirst, func(stops int) bool {
		return stops < shortestPathStops && inTime(stops)
	})
	if found {
		return path, true
	}
	return p.pathPrinting(ctx, text, depthFirst, inTime)
}

// partedPaths looks for two paths to ends that print different texts, in linear
// time and with no automaton. If there are any, then two ends, or two ways into
// one node that leads to an end, differ in what was printed before. It compares
// hashes, so it may miss a difference, but cannot invent one.
func (p *printingGraph) partedPaths(ctx context.Context) [][]Edge {
	const bytesPerNode = 24
	if p.Len() == 0 || !memory.Fits(ctx, int64(p.Len())*bytesPerNode) {
		return nil
	}
	stops, hashes := make([]printStop, 1, p.Len()+1), make([]uint32, 1, p.Len())
	stopOf := make([]uint32, p.Len()) // from 1
	stopOf[0] = 1
	endless, firstEnd, hashed := stateSet{}, -1, 0
	for at := uint32(0); int(at) < len(stops) && (at < graceStops && hashed < graceBytes || ctx.Err() == nil); at++ {
		edges, end := p.steps(stops[at].node)
		if end && firstEnd < 0 {
			firstEnd = int(at)
		} else if end && hashes[at] != hashes[firstEnd] {
			return [][]Edge{p.retrace(stops, uint32(firstEnd)), p.retrace(stops, at)}
		}
		for _, e := range slices.Clone(edges) {
			hash := extendHash(hashes[at], p.Text(e.Label))
			hashed += len(p.Text(e.Label))
			if known := stopOf[e.To]; known == 0 {
				stops, hashes = append(stops, printStop{node: e.To, before: at, move: e.Move}), append(hashes, hash)
				stopOf[e.To] = uint32(len(stops))
			} else if hashes[known-1] != hash {
				if rest, ends := p.pathToEnd(ctx, e.To, endless); ends {
					return [][]Edge{
						slices.Concat(p.retrace(stops, known-1), rest),
						slices.Concat(p.retrace(stops, at), []Edge{e}, rest),
					}
				}
			}
		}
	}
	return nil
}

func extendHash(hash uint32, text string) uint32 {
	for i := range len(text) {
		hash = (hash ^ (uint32(text[i]) + 1)) * 0x9e3779b1
		hash ^= hash >> 15
	}
	return hash
}

// pathToEnd searches from n, past the nodes that earlier searches tried in vain.
func (p *printingGraph) pathToEnd(ctx context.Context, n Node, tried stateSet) ([]Edge, bool) {
	if !tried.add(uint32(n)) {
		return nil, false
	}
	stops := []printStop{{node: n}}
	for at := uint32(0); int(at) < len(stops) && (at < graceStops || ctx.Err() == nil); at++ {
		edges, end := p.steps(stops[at].node)
		if end {
			return p.retrace(stops, at), true
		}
		var fits bool
		if stops, fits = memory.Grow(ctx, stops, len(edges)); !fits {
			break
		}
		for _, e := range edges {
			if tried.add(uint32(e.To)) {
				stops = append(stops, printStop{node: e.To, before: at, move: e.Move})
			}
		}
	}
	return nil, false
}

// describeDivergence returns the finding that two runs to an end show, or nil if
// they print the same or are Omitted. Its Trace is one that prints where they part.
func describeDivergence(one, other *Trace) *Finding {
	if one == nil || other == nil || one.Omitted || other.Omitted || one.Output == other.Output {
		return nil
	}
	common := 0
	for common < min(len(one.Output), len(other.Output)) && one.Output[common] == other.Output[common] {
		common++
	}
	if common == len(one.Output) {
		one, other = other, one
	}
	a, b := printOf(one, common), printOf(other, common)
	var actors []semantics.Actor
	for _, step := range slices.Concat(one.Steps, other.Steps) {
		actors = append(actors, step.Actor)
	}
	labels := semantics.Labels(actors)
	does := func(p partingPrint) string { return labels[p.Actor.Name] + " prints " + excerpt(p.Text, p.offset) }

	f := &Finding{Trace: one, Other: other, Parting: a.step, OtherParting: b.step}
	f.Kind, f.Span = semantics.DivergentOutput, a.Span
	f.Message = "the output depends on the schedule"
	f.Hint = "if the order matters, make the later print wait for a message that is sent after the earlier one"
	switch {
	case b.step == len(other.Steps):
		f.Notes = []semantics.Note{{Span: a.Span, Text: "in one run " + does(a) + "; another ends without it"}}
		f.Hint = ""
	case a.Span == b.Span:
		f.Notes = []semantics.Note{{Span: a.Span, Text: "in one run " + does(a) + "; in another, " + does(b)}}
	default:
		f.Notes = []semantics.Note{
			{Span: a.Span, Text: "in one run " + does(a)},
			{Span: b.Span, Text: "in another, " + does(b) + " instead"},
		}
	}
	if a.Actor == b.Actor && a.Span == b.Span {
		f.Hint = "what is printed here depends on which of two earlier steps came first"
	}
	return f
}

// A partingPrint is the print of one byte of a run's output.
type partingPrint struct {
	semantics.Event
	step   int // the number of steps, if the output is shorter
	offset int // of the byte in the event's text
}

func printOf(t *Trace, offset int) partingPrint {
	for i, step := range t.Steps {
		for _, event := range step.Events {
			if event.Kind != semantics.Print {
				continue
			}
			if offset < len(event.Text) {
				return partingPrint{event, i, offset}
			}
			offset -= len(event.Text)
		}
	}
	return partingPrint{step: len(t.Steps)}
}

// excerpt quotes the part of a printed text around an offset.
func excerpt(text string, offset int) string {
	const before, after = 24, 24
	if len(text) > 1 && offset < len(text)-1 {
		text = strings.TrimSuffix(text, "\n")
	}
	start, end := max(offset-before, 0), min(offset+after, len(text))
	for start > 0 && start > offset-before-utf8.UTFMax && !utf8.RuneStart(text[start]) {
		start--
	}
	for end < len(text) && end < offset+after+utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end++
	}
	quoted := strconv.Quote(text[start:end])
	// A string that was printed in quotes needs no second pair.
	if len(text) >= 2 && quoted == `"\"`+text[1:len(text)-1]+`\""` {
		return text
	}
	return dots(start > 0) + quoted + dots(end < len(text))
}

func dots(elided bool) string {
	if elided {
		return "..."
	}
	return ""
}
