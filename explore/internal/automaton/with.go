package automaton

import "context"

// With returns the set with some more texts. If a limit stops that, it returns
// just those texts.
func (a *Automaton) With(ctx context.Context, texts []string) *Automaton {
	g := &extension{Automaton: a}
	for _, text := range texts {
		if !a.Contains(text) {
			g.texts = append(g.texts, text)
		}
	}
	if len(g.texts) == 0 {
		return a
	}
	if a.start != None {
		if both, cut := FromGraph(ctx, g); cut == nil {
			return both
		}
	}
	only, _ := FromTexts(context.WithoutCancel(ctx), texts)
	return only
}

// An extension is an automaton and some texts as a Graph. Node 0 leads to the start
// and has an edge for each text; a node after all the states is the only end.
type extension struct {
	*Automaton
	texts []string
}

// firstTextLabel follows the labels of the bytes, which are counted from 1.
const firstTextLabel = 257

func (g *extension) Len() int { return len(g.heads) + 1 }

func (g *extension) Edges(n uint32, edges []Edge) ([]Edge, bool) {
	end := uint32(len(g.heads))
	switch {
	case n == end:
		return edges, true
	case n == 0:
		edges = append(edges, Edge{To: g.start})
		for i := range g.texts {
			edges = append(edges, Edge{end, firstTextLabel + uint32(i)})
		}
	case g.Final(n):
		edges = append(edges, Edge{To: end})
	}
	for i := range g.Degree(n) {
		c, to := g.Edge(n, i)
		edges = append(edges, Edge{to, uint32(c) + 1})
	}
	return edges, false
}

func (g *extension) Text(label uint32) string {
	if label >= firstTextLabel {
		return g.texts[label-firstTextLabel]
	}
	return string([]byte{byte(label - 1)})
}

// Prefix knows none, as With has no use for a part of the result.
func (g *extension) Prefix(uint32, int) (string, bool) { return "", false }
