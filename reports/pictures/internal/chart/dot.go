package chart

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/emicklei/dot"

	"rmlcheck/reports/pictures/internal/style"
)

const pointsPerInch = 72

// DOT returns the chart as a graph whose nodes are pinned, so that Graphviz
// lays nothing out and only converts it.
func (c *Chart) DOT() string {
	d := c.layout()
	g := dot.NewGraph(dot.Directed).ID("rmlcheck")
	g.Attrs("layout", "nop", "splines", "line", "outputorder", "nodesfirst", "bgcolor", style.Paper, "pad", "0.3")
	count := 0
	pin := func(x, y, width, height float64) dot.Node {
		count++
		n := g.Node(fmt.Sprintf("%06d", count))
		n.Attrs("pos", fmt.Sprintf("%.1f,%.1f", x, d.height-y), "label", dot.Literal(`""`), "shape", "none", "fixedsize", "shape",
			"width", fmt.Sprintf("%.3f", width/pointsPerInch), "height", fmt.Sprintf("%.3f", height/pointsPerInch))
		return n
	}
	for _, b := range d.boxes {
		styles := []string{"filled"}
		if b.round {
			styles = append(styles, "rounded")
		}
		if b.dashed {
			styles = append(styles, "dashed")
		}
		pin(b.x+b.width/2, b.y+b.height/2, b.width, b.height).Attrs("shape", "box", "style", strings.Join(styles, ","),
			"fillcolor", cmp.Or(b.fill, "transparent"), "color", cmp.Or(b.line, "transparent"), "penwidth", b.stroke)
	}
	for _, a := range d.arrows {
		edge := g.Edge(pin(a.from, a.y, 1, 1), pin(a.to, a.y, 1, 1))
		if edge.Attrs("color", style.Text, "penwidth", 1.6, "arrowsize", 0.9); a.dashed {
			edge.Dashed()
		}
	}
	for _, t := range d.texts {
		if strings.TrimSpace(t.text) == "" {
			continue
		}
		markup, width, x, align := style.Label(t.text), t.width()+padding, t.x, "center"
		switch t.anchor {
		case "start":
			x, align = t.x+width/2, "left"
		case "end":
			x, align = t.x-width/2, "right"
		}
		if t.bold {
			markup = "<b>" + markup + "</b>"
		}
		label := fmt.Sprintf(`<table border="0" cellspacing="0" cellpadding="0"><tr><td width="%.0f" align="%s">%s</td></tr></table>`, width, align, markup)
		pin(x, t.y, width, lineHeight).Attrs("label", dot.HTML(label), "margin", "0", "fontname", style.Font, "fontsize", t.size, "fontcolor", t.colour)
	}
	return g.String()
}
