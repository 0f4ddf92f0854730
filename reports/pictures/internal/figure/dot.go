package figure

import (
	"fmt"
	"slices"
	"strings"

	"github.com/emicklei/dot"

	"rmlcheck/reports/pictures/internal/style"
)

const (
	openTable  = `<table border="0" cellborder="0" cellspacing="0" cellpadding="1">`
	keysPerRow = 4
)

// DOT returns the figure in Graphviz's language. The title, the notes and the
// legend of the edges are the graph's label. That of the nodes is a rank of its own.
func (f *Figure) DOT() string {
	g := dot.NewGraph(dot.Directed).ID("rmlcheck")
	g.Attrs("label", dot.HTML(f.caption()), "labelloc", "t", "fontname", style.Font, "fontcolor", style.Text,
		"bgcolor", style.Paper, "pad", "0.3", "nodesep", "0.4", "ranksep", "0.3")
	if f.Sideways {
		g.Attrs("rankdir", "LR", "ranksep", "0.4")
	}
	if f.Slide {
		g.Attrs("size", "13.333,7.5!", "ratio", "0.5625")
	}
	nodes := make([]dot.Node, len(f.Nodes))
	for i, n := range f.Nodes {
		nodes[i] = n.add(g, fmt.Sprintf("%06d", i))
	}
	for i, key := range f.keys() {
		if key.Look < Step {
			legend := g.Subgraph("legend")
			legend.Attr("rank", "source")
			Node{Look: key.Look, Rows: []Row{{Text: key.Meaning, Quiet: true}}}.add(legend, fmt.Sprint("key", i))
		}
	}
	for _, e := range f.Edges {
		s := e.Look.appearance()
		edge := g.Edge(nodes[e.From], nodes[e.To])
		edge.Attrs("color", s.line, "style", s.style, "penwidth", s.width, "arrowsize", "0.8",
			"fontname", style.Font, "fontsize", 13)
		colour := s.textColour()
		if s.width > 2 {
			edge.Attr("weight", 4)
		}
		if len(e.Rows) > 0 {
			edge.Attr("label", dot.HTML(fmt.Sprintf(`<table border="0" cellspacing="0" cellpadding="5"><tr><td>%s</td></tr></table>`,
				label(nil, e.Rows, colour, colour))))
		}
	}
	return g.String()
}

func (n Node) add(g *dot.Graph, id string) dot.Node {
	s, node := n.Look.appearance(), g.Node(id)
	node.Attrs("label", label(n.Heading, n.Rows, s.line, style.Text), "shape", s.shape, "style", s.style,
		"color", s.line, "fillcolor", s.fill, "penwidth", s.width, "peripheries", s.rings,
		"fontname", style.Font, "fontsize", 14, "margin", "0.12,0.07")
	if n.Look == BadEnd {
		node.Attr("margin", "0.02")
	} else if s.shape == "circle" {
		node.Attrs("width", "0.3", "margin", "0.02", "fontsize", 12)
	}
	return node
}

// font returns markup for text; Graphviz refuses markup around nothing.
func font(text, colour string, bold bool) string {
	if strings.TrimSpace(text) == "" {
		return ""
	}
	if text = style.Label(text); bold {
		text = "<b>" + text + "</b>"
	}
	return fmt.Sprintf(`<font color="%s">%s</font>`, colour, text)
}

func label(heading []string, rows []Row, accent, colour string) any {
	if len(heading)+len(rows) == 0 {
		return dot.Literal(`""`)
	}
	var out strings.Builder
	out.WriteString(openTable)
	for i, line := range heading {
		if accent == style.Line {
			accent = style.Quiet
		}
		fmt.Fprintf(&out, `<tr><td colspan="3">%s</td></tr>`, font(line, accent, i == 0))
	}
	for _, row := range rows {
		colour := colour
		if row.Quiet {
			colour = style.Quiet
		}
		if row.Name == "" {
			fmt.Fprintf(&out, `<tr><td colspan="2" align="left">%s</td>`, font(row.Text, colour, false))
		} else {
			fmt.Fprintf(&out, `<tr><td align="left">%s</td><td align="left">%s</td>`,
				font(row.Name, colour, true), font(" "+row.Text, colour, false))
		}
		fmt.Fprintf(&out, `<td align="right">%s</td></tr>`, font("  "+row.Aside, map[bool]string{false: style.Quiet, true: style.Bad}[row.Stressed], row.Stressed))
	}
	return dot.HTML(out.String() + "</table>")
}

func (f *Figure) caption() string {
	var out strings.Builder
	out.WriteString(openTable)
	line := func(size int, markup string) {
		if markup != "" {
			fmt.Fprintf(&out, `<tr><td><font point-size="%d">%s</font></td></tr>`, size, markup)
		}
	}
	for _, text := range f.title() {
		line(20, font(text, style.Text, true))
	}
	for _, text := range f.Notes {
		line(13, font(text, style.Quiet, false))
	}
	for _, text := range f.Cause {
		line(14, font(text, style.Bad, false))
	}
	for i, keys := 0, slices.DeleteFunc(f.keys(), func(key Key) bool { return key.Look < Step }); i < len(keys); i += keysPerRow {
		out.WriteString(`<tr><td><table border="0" cellspacing="4" cellpadding="3"><tr>`)
		for _, key := range keys[i:min(i+keysPerRow, len(keys))] {
			s := key.Look.appearance()
			fmt.Fprintf(&out, `<td><font point-size="12">%s</font></td>`, font(" "+s.sign+" "+key.Meaning+" ", s.line, false))
		}
		out.WriteString(`</tr></table></td></tr>`)
	}
	return out.String() + `<tr><td height="12"></td></tr></table>`
}
