package figure

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/reports/pictures/internal/style"
)

// Mermaid returns the figure as a flowchart, whose first node is the caption.
func (f *Figure) Mermaid() string {
	var out strings.Builder
	direction := "TB"
	if f.Sideways {
		direction = "LR"
	}
	var caption []Row
	for _, note := range slices.Concat(f.Notes, f.Cause) {
		caption = append(caption, Row{Text: note})
	}
	fmt.Fprintf(&out, "flowchart %s\n  caption[%s]\n  style caption fill:none,stroke:none\n", direction, mermaidLabel(f.title(), caption))
	for i, n := range f.Nodes {
		s := n.Look.appearance()
		fmt.Fprintf(&out, "  n%d%s%s%s\n", i, s.open, mermaidLabel(n.Heading, n.Rows), s.shut)
		fmt.Fprintf(&out, "  style n%d fill:%s,stroke:%s,stroke-width:%gpx,color:%s\n", i, s.fill, s.line, s.width, style.Text)
	}
	for i, e := range f.Edges {
		s, label := e.Look.appearance(), ""
		if len(e.Rows) > 0 {
			label = "|" + mermaidLabel(nil, e.Rows) + "|"
		}
		fmt.Fprintf(&out, "  n%d %s%s n%d\n  linkStyle %d stroke:%s\n", e.From, s.open, label, e.To, i, s.line)
	}
	if len(f.Nodes) > 0 {
		out.WriteString("  caption ~~~ n0\n")
	}
	return out.String()
}

func mermaidLabel(heading []string, rows []Row) string {
	var lines []string
	for _, line := range heading {
		lines = append(lines, "<b>"+style.Mermaid(line, "")+"</b>")
	}
	for _, row := range rows {
		line := style.Joiner + style.Mermaid(row.Text, "") // or Markdown would make a list of "1. a"
		if strings.TrimSpace(row.Name) != "" {
			line = "<b>" + style.Mermaid(row.Name, "") + "</b> " + style.Mermaid(row.Text, "")
		}
		if row.Aside != "" {
			line += " <i>" + style.Mermaid(row.Aside, "") + "</i>"
		}
		lines = append(lines, line)
	}
	if len(lines) == 0 {
		return `" "`
	}
	return `"` + strings.Join(lines, "<br>") + `"`
}
