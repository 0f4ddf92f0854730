// Package canvas holds a drawing in which everything has its place, and writes it as
// SVG, as PNG, or as DOT that Graphviz has only to convert.
package canvas

import (
	"math"

	"rmlcheck/reports/pictures/internal/style"
)

// A Point is in points, from the top left.
type Point struct{ X, Y float64 }

// A Path is its start, and then two control points and an end for each cubic curve.
type Path []Point

// A Pen says how a path is drawn. A colour may be empty.
type Pen struct {
	Fill, Line string
	Width      float64
	// Dash is the length of a dash, or 0. The gaps are dashGap long.
	Dash float64
}

const dashGap = 3.5

// A Shape is a path and its pen.
type Shape struct {
	Path
	Pen
}

// An Anchor is the share of a text that lies to the left of its point.
type Anchor float64

// The anchors.
const (
	Start  Anchor = 0
	Middle Anchor = 0.5
	End    Anchor = 1
)

// A Text is one line, which must be printable. Its Y is that of its middle.
type Text struct {
	Point
	Text   string
	Size   float64
	Colour string
	Anchor Anchor
	Bold   bool
}

const (
	boldFactor = 1.12
	// baseline is how far that lies below the middle of a line, in ems.
	baseline = 0.35
)

// Width is an estimate from above.
func (t Text) Width() float64 {
	if t.Bold {
		return boldFactor * style.Width(t.Text, t.Size)
	}
	return style.Width(t.Text, t.Size)
}

// A Canvas has its shapes painted in order, and then its texts.
type Canvas struct {
	Title         string
	Width, Height float64
	Shapes        []Shape
	Texts         []Text
}

// Draw adds a shape.
func (c *Canvas) Draw(path Path, pen Pen) { c.Shapes = append(c.Shapes, Shape{path, pen}) }

// Write adds a text.
func (c *Canvas) Write(t Text) {
	if t.Text != "" {
		c.Texts = append(c.Texts, t)
	}
}

// Paste adds another drawing, scaled, with its top left at a point.
func (c *Canvas) Paste(other *Canvas, at Point, scale float64) {
	move := func(p Point) Point { return Point{at.X + scale*p.X, at.Y + scale*p.Y} }
	for _, s := range other.Shapes {
		path := make(Path, len(s.Path))
		for i, p := range s.Path {
			path[i] = move(p)
		}
		s.Width, s.Dash = scale*s.Width, scale*s.Dash
		c.Draw(path, s.Pen)
	}
	for _, t := range other.Texts {
		t.Point, t.Size = move(t.Point), scale*t.Size
		c.Write(t)
	}
	c.Width, c.Height = max(c.Width, at.X+scale*other.Width), max(c.Height, at.Y+scale*other.Height)
}

// Column stacks drawings, with a gap between those that are not empty.
func Column(anchor Anchor, gap float64, parts ...*Canvas) *Canvas {
	c := &Canvas{}
	for _, part := range parts {
		c.Width = max(c.Width, part.Width)
	}
	top := 0.0
	for _, part := range parts {
		if part.Height > 0 {
			c.Paste(part, Point{float64(anchor) * (c.Width - part.Width), top}, 1)
			top = c.Height + gap
		}
	}
	return c
}

// Lines sets some lines like a sample, one below the other.
func Lines(sample Text, lines ...string) *Canvas {
	c := &Canvas{}
	for _, sample.Text = range lines {
		c.Width = max(c.Width, sample.Width())
	}
	for _, sample.Text = range lines {
		height := math.Round(1.36 * sample.Size)
		sample.Point = Point{float64(sample.Anchor) * c.Width, c.Height + height/2}
		c.Write(sample)
		c.Height += height
	}
	return c
}

// The size of a slide, what is kept free at its edges, and the most that it enlarges.
const (
	slideWidth, slideHeight = 1920.0, 1080.0
	slideMargin, maxZoom    = 36.0, 3.2
	margin                  = 24.0
)

// LegibleZoom makes ordinary text 24 pixels high on a slide.
const LegibleZoom = 1.7

// Zoom returns the scale at which the drawing fits a slide.
func (c *Canvas) Zoom() float64 {
	return min((slideWidth-2*slideMargin)/c.Width, (slideHeight-2*slideMargin)/c.Height, maxZoom)
}

// Framed returns the drawing with a margin, or in the middle of a slide.
func (c *Canvas) Framed(title string, slide bool) *Canvas {
	framed, zoom := &Canvas{Title: title, Width: c.Width + 2*margin, Height: c.Height + 2*margin}, 1.0
	if slide {
		framed.Width, framed.Height, zoom = slideWidth, slideHeight, c.Zoom()
	}
	framed.Paste(c, Point{(framed.Width - zoom*c.Width) / 2, (framed.Height - zoom*c.Height) / 2}, zoom)
	return framed
}

// To goes on in straight lines.
func (p Path) To(points ...Point) Path {
	for _, point := range points {
		p = append(p, p[len(p)-1], point, point)
	}
	return p
}

// Polygon returns a closed path.
func Polygon(corners ...Point) Path { return Path{corners[0]}.To(corners[1:]...).To(corners[0]) }

// Box returns a rectangle whose corners are rounded by a radius.
func Box(x, y, width, height, radius float64) Path {
	right, bottom, r := x+width, y+height, min(radius, width/2, height/2)
	if r == 0 {
		return Polygon(Point{x, y}, Point{right, y}, Point{right, bottom}, Point{x, bottom})
	}
	k := 0.448 * r // of a control point from its corner
	p := append(Path{{x + r, y}}.To(Point{right - r, y}), Point{right - k, y}, Point{right, y + k}, Point{right, y + r})
	p = append(p.To(Point{right, bottom - r}), Point{right, bottom - k}, Point{right - k, bottom}, Point{right - r, bottom})
	p = append(p.To(Point{x + r, bottom}), Point{x + k, bottom}, Point{x, bottom - k}, Point{x, bottom - r})
	return append(p.To(Point{x, y + r}), Point{x, y + k}, Point{x + k, y}, Point{x + r, y})
}

// Arrow draws a path with a head at its end, where it must be straight.
func (c *Canvas) Arrow(path Path, pen Pen) {
	last := len(path) - 1
	tip, from := path[last], path[last-3]
	length, size := max(math.Hypot(tip.X-from.X, tip.Y-from.Y), 1e-6), 8+pen.Width
	dx, dy := size*(tip.X-from.X)/length, size*(tip.Y-from.Y)/length
	base := Point{tip.X - dx, tip.Y - dy}
	c.Draw(path[:last-2:last-2].To(base), pen)
	c.Draw(Polygon(tip, Point{base.X - 0.45*dy, base.Y + 0.45*dx}, Point{base.X + 0.45*dy, base.Y - 0.45*dx}), Pen{Fill: pen.Line})
}

// Flat returns points along the path, so near that the lines between them look like it.
func (p Path) Flat() []Point {
	points := []Point{p[0]}
	for ; len(p) > 3; p = p[3:] {
		pieces := 1
		if p[0] != p[1] || p[2] != p[3] {
			pieces = 6 + int(math.Hypot(p[3].X-p[0].X, p[3].Y-p[0].Y)/8)
		}
		for i := 1; i <= pieces; i++ {
			t := float64(i) / float64(pieces)
			a, b, c, d := (1-t)*(1-t)*(1-t), 3*(1-t)*(1-t)*t, 3*(1-t)*t*t, t*t*t
			points = append(points, Point{a*p[0].X + b*p[1].X + c*p[2].X + d*p[3].X, a*p[0].Y + b*p[1].Y + c*p[2].Y + d*p[3].Y})
		}
	}
	return points
}
