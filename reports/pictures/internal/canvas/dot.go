package canvas

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/emicklei/dot"

	"rmlcheck/reports/pictures/internal/style"
)

// DOT returns the drawing as a graph with a pinned node for each text, and with the
// shapes as its background, in the language xdot.
func (c *Canvas) DOT() string {
	g := dot.NewGraph(dot.Directed).ID("rmlcheck")
	g.Attrs("layout", "nop", "notranslate", "true", "bgcolor", style.Paper, "pad", "0", "margin", "0", "_background", c.xdot())
	count := 0
	pin := func(at Point) dot.Node {
		count++
		n := g.Node(fmt.Sprintf("%06d", count))
		n.Attrs("pos", fmt.Sprintf("%.1f,%.1f", at.X, c.Height-at.Y), "label", dot.Literal(`""`), "shape", "plain")
		return n
	}
	pin(Point{})
	pin(Point{c.Width, c.Height})
	for _, t := range c.Texts {
		if strings.TrimSpace(t.Text) == "" {
			continue
		}
		markup := style.Label(t.Text)
		if t.Bold {
			markup = "<b>" + markup + "</b>"
		}
		label := fmt.Sprintf(`<table border="0" cellspacing="0" cellpadding="0"><tr><td width="%.0f" align="%s">%s</td></tr></table>`,
			t.Width(), map[Anchor]string{Start: "left", Middle: "center", End: "right"}[t.Anchor], markup)
		pin(Point{t.X + float64(Middle-t.Anchor)*t.Width(), t.Y}).Attrs("label", dot.HTML(label), "fontname", style.Font,
			"fontsize", fmt.Sprintf("%.1f", t.Size), "fontcolor", t.Colour)
	}
	return g.String()
}

func (c *Canvas) xdot() string {
	var out strings.Builder
	word := func(operation, text string) { fmt.Fprintf(&out, "%s %d -%s ", operation, len(text), text) }
	for _, s := range c.Shapes {
		operation := "B"
		if word("c", cmp.Or(s.Line, "#ffffff00")); s.Fill != "" {
			word("C", s.Fill)
			operation = "b"
		}
		word("S", fmt.Sprintf("setlinewidth(%.1f)", s.Width))
		if s.Dash > 0 {
			word("S", "dashed")
		} else {
			word("S", "solid")
		}
		fmt.Fprintf(&out, "%s %d ", operation, len(s.Path))
		for _, p := range s.Path {
			fmt.Fprintf(&out, "%.1f %.1f ", p.X, c.Height-p.Y)
		}
	}
	return out.String()
}
