package canvas

import (
	"cmp"
	"fmt"
	"html"
	"strings"

	"rmlcheck/reports/pictures/internal/style"
)

// SVG returns the drawing as an image.
func (c *Canvas) SVG() string {
	var out strings.Builder
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" role="img" font-family="%s" stroke-linejoin="round">`+"\n",
		c.Width, c.Height, style.Font)
	fmt.Fprintf(&out, "<title>%s</title>\n", html.EscapeString(c.Title))
	fmt.Fprintf(&out, `<rect width="100%%" height="100%%" fill="%s"/>`+"\n", style.Paper)
	for _, s := range c.Shapes {
		fmt.Fprintf(&out, `<path d="%s" fill="%s"`, s.data(), cmp.Or(s.Fill, "none"))
		if s.Line != "" {
			fmt.Fprintf(&out, ` stroke="%s" stroke-width="%.1f"`, s.Line, s.Width)
		}
		if s.Dash > 0 {
			fmt.Fprintf(&out, ` stroke-dasharray="%.1f %.1f"`, s.Dash, s.gap())
		}
		out.WriteString("/>\n")
	}
	for _, t := range c.Texts {
		fmt.Fprintf(&out, `<text x="%.1f" y="%.1f" font-size="%.1f" fill="%s" text-anchor="%s" xml:space="preserve"`,
			t.X, t.Y+baseline*t.Size, t.Size, t.Colour, map[Anchor]string{Start: "start", Middle: "middle", End: "end"}[t.Anchor])
		if t.Bold {
			out.WriteString(` font-weight="bold"`)
		}
		fmt.Fprintf(&out, ">%s</text>\n", html.EscapeString(t.Text))
	}
	return out.String() + "</svg>\n"
}

func (p Pen) gap() float64 { return max(dashGap, 1.5*p.Width) }

func (p Path) data() string {
	data := fmt.Appendf(nil, "M%.1f %.1f", p[0].X, p[0].Y)
	for rest := p; len(rest) > 3; rest = rest[3:] {
		if rest[0] == rest[1] && rest[2] == rest[3] {
			data = fmt.Appendf(data, "L%.1f %.1f", rest[3].X, rest[3].Y)
		} else {
			data = fmt.Appendf(data, "C%.1f %.1f %.1f %.1f %.1f %.1f", rest[1].X, rest[1].Y, rest[2].X, rest[2].Y, rest[3].X, rest[3].Y)
		}
	}
	if p[0] == p[len(p)-1] {
		data = append(data, 'Z')
	}
	return string(data)
}
