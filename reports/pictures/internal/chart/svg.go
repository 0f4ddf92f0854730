package chart

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"strings"

	"rmlcheck/reports/pictures/internal/style"
)

// SVG returns the chart as an image.
func (c *Chart) SVG() string {
	d := c.layout()
	var out strings.Builder
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" role="img" font-family="%s">`+"\n",
		d.width, d.height, style.Font)
	fmt.Fprintf(&out, "<title>%s</title>\n", html.EscapeString(strings.Join(c.Title, " ")))
	fmt.Fprintf(&out, `<rect width="100%%" height="100%%" fill="%s"/>`+"\n", style.Paper)
	for _, b := range d.boxes {
		fmt.Fprintf(&out, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"`, b.x, b.y, b.width, b.height, cmp.Or(b.fill, "none"))
		if b.line != "" {
			fmt.Fprintf(&out, ` stroke="%s" stroke-width="%g"`, b.line, b.stroke)
		}
		if b.round {
			out.WriteString(` rx="7"`)
		}
		out.WriteString(dashes(b.dashed) + "/>\n")
	}
	for _, a := range d.arrows {
		head := math.Copysign(10, a.to-a.from)
		fmt.Fprintf(&out, `<path d="M%.1f %.1fH%.1f" stroke="%s" stroke-width="1.6"%s/>`, a.from, a.y, a.to-head, style.Text, dashes(a.dashed))
		fmt.Fprintf(&out, `<path d="M%.1f %.1fl%g -4.5v9z" fill="%s"/>`+"\n", a.to, a.y, -head, style.Text)
	}
	for _, t := range d.texts {
		if t.text == "" {
			continue
		}
		fmt.Fprintf(&out, `<text x="%.1f" y="%.1f" font-size="%g" fill="%s" text-anchor="%s" xml:space="preserve"`, t.x, t.y+0.35*t.size, t.size, t.colour, t.anchor)
		if t.bold {
			out.WriteString(` font-weight="bold"`)
		}
		fmt.Fprintf(&out, ">%s</text>\n", html.EscapeString(t.text))
	}
	return out.String() + "</svg>\n"
}

func dashes(dashed bool) string {
	if dashed {
		return ` stroke-dasharray="5 3"`
	}
	return ""
}
