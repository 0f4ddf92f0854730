package figure

import (
	"strings"

	"rmlcheck/reports/pictures/internal/canvas"
	"rmlcheck/reports/pictures/internal/layers"
	"rmlcheck/reports/pictures/internal/style"
)

// Sizes, in points.
const (
	textSize, lineHeight = 14.0, 19.0
	padding, columnGap   = 9.0, 8.0
	// corner is what an octagon lacks of a rectangle; depth is that of a block, and between two rings.
	corner, depth = 16.0, 4.0
	legendWidth   = 900.0
)

// Draw lays the figure out, downwards or sideways, whichever fits a screen better.
func (f *Figure) Draw() *canvas.Canvas {
	graph := f.graph(false)
	if sideways := f.graph(true); sideways.Zoom() > graph.Zoom() || f.Sideways && sideways.Zoom() == graph.Zoom() {
		graph = sideways
	}
	notes := canvas.Lines(canvas.Text{Size: textSize - 1, Colour: style.Quiet, Anchor: canvas.Middle}, f.Notes...)
	cause := canvas.Lines(canvas.Text{Size: textSize + 1, Colour: style.Bad, Anchor: canvas.Middle}, f.Cause...)
	title := canvas.Lines(canvas.Text{Size: 20, Colour: style.Text, Anchor: canvas.Middle, Bold: true}, f.title()...)
	return canvas.Column(canvas.Middle, 6, title, notes, f.legend(), graph, cause)
}

func (f *Figure) title() []string {
	if f.Slide {
		return nil
	}
	return f.Title
}

// graph lays a sideways graph out downwards, with every box on its side.
func (f *Figure) graph(sideways bool) *canvas.Canvas {
	turn := func(p canvas.Point) canvas.Point {
		if sideways {
			return canvas.Point{X: p.Y, Y: p.X}
		}
		return p
	}
	boxOf := func(c *canvas.Canvas) layers.Box {
		size := turn(canvas.Point{X: c.Width, Y: c.Height})
		return layers.Box{Width: size.X, Height: size.Y, Flat: max(1-2*corner/max(size.X, 1), 0)}
	}
	var parts []*canvas.Canvas
	nodes, edges := make([]layers.Box, len(f.Nodes)), make([]layers.Edge, len(f.Edges))
	for i, n := range f.Nodes {
		s := n.Look.appearance()
		parts = append(parts, s.around(table(n.Heading, n.Rows, s.line, style.Text)))
		if nodes[i] = boxOf(parts[i]); s.shape == "circle" {
			nodes[i].Flat = 0
		}
	}
	for i, e := range f.Edges {
		s := e.Look.appearance()
		parts = append(parts, table(nil, e.Rows, "", s.textColour()))
		edges[i] = layers.Edge{From: e.From, To: e.To, Label: boxOf(parts[len(nodes)+i]), Weight: s.width}
	}
	width, height := layers.Lay(nodes, edges)
	size := turn(canvas.Point{X: width, Y: height})
	c := &canvas.Canvas{Width: size.X, Height: size.Y}
	for i, e := range edges {
		for k, p := range e.Path {
			e.Path[k] = turn(p)
		}
		c.Arrow(e.Path, f.Edges[i].Look.appearance().pen())
		c.Paste(parts[len(nodes)+i], turn(e.Label.Point), 1)
	}
	for i, n := range nodes {
		c.Paste(parts[i], turn(n.Point), 1)
	}
	return c
}

func (s appearance) textColour() string {
	if s.width > 2 {
		return s.line
	}
	return style.Text
}

func (s appearance) pen() canvas.Pen {
	pen := canvas.Pen{Fill: s.fill, Line: s.line, Width: s.width}
	if strings.Contains(s.style, "dashed") {
		pen.Dash = 5 + s.width
	} else if s.style == "dotted" {
		pen.Dash = 1.5
	}
	return pen
}

// around draws the shape of a node around its content.
func (s appearance) around(content *canvas.Canvas) *canvas.Canvas {
	rim, radius := depth*float64(s.rings-1), 0.0
	w, h := content.Width+2*padding, content.Height+padding
	switch {
	case s.shape == "circle":
		w = max(content.Width+padding, 2*padding)
		h, radius = w, w
	case s.shape == "octagon":
		w, h = w+padding, h+padding
	case strings.Contains(s.style, "rounded"):
		radius = padding
	}
	h = max(h, 2*padding)
	c := &canvas.Canvas{Width: w + 2*rim, Height: h + 2*rim}
	inner := canvas.Point{X: rim + (w-content.Width)/2, Y: rim + (h-content.Height)/2}
	switch k := min(corner, h/3); s.shape {
	case "octagon":
		c.Draw(canvas.Polygon([]canvas.Point{{X: k}, {X: w - k}, {X: w, Y: k}, {X: w, Y: h - k}, {X: w - k, Y: h}, {X: k, Y: h}, {Y: h - k}, {Y: k}}...), s.pen())
	case "box3d":
		c.Width, c.Height, inner.Y = w+depth, h+depth, inner.Y+depth
		c.Draw(canvas.Box(depth, 0, w, h, 0), s.pen())
		c.Draw(canvas.Box(0, depth, w, h, 0), s.pen())
	default:
		if rim > 0 {
			c.Draw(canvas.Box(0, 0, c.Width, c.Height, radius+rim), canvas.Pen{Line: s.line, Width: s.width})
		}
		c.Draw(canvas.Box(rim, rim, w, h, radius), s.pen())
	}
	c.Paste(content, inner, 1)
	return c
}

// table sets a heading above rows of three columns.
func table(heading []string, rows []Row, accent, colour string) *canvas.Canvas {
	if accent == style.Line {
		accent = style.Quiet
	}
	cells, c := make([][3]canvas.Text, len(rows)), &canvas.Canvas{}
	names, texts, asides := 0.0, 0.0, 0.0
	for i, row := range rows {
		plain := canvas.Text{Size: textSize, Colour: colour}
		if row.Quiet {
			plain.Colour = style.Quiet
		}
		name, text, aside := plain, plain, canvas.Text{Text: row.Aside, Size: textSize - 1, Colour: style.Quiet, Anchor: canvas.End}
		if name.Text, name.Bold, text.Text = row.Name, true, row.Text; row.Stressed {
			name.Colour, text.Colour, aside.Colour, aside.Bold = style.Text, style.Text, style.Bad, true
		}
		if cells[i] = [3]canvas.Text{name, text, aside}; row.Name != "" {
			names = max(names, name.Width()+columnGap)
		}
		if row.Aside != "" {
			asides = max(asides, aside.Width()+columnGap)
		}
	}
	for i, row := range rows {
		if row.Name != "" {
			cells[i][1].X = names
		}
		texts = max(texts, cells[i][1].X+cells[i][1].Width())
	}
	c.Width = texts + asides
	for i, line := range heading {
		c.Width = max(c.Width, canvas.Text{Text: line, Size: textSize, Bold: i == 0}.Width())
	}
	for i, line := range heading {
		c.Write(canvas.Text{Point: canvas.Point{X: c.Width / 2, Y: c.Height + lineHeight/2}, Text: line, Size: textSize, Colour: accent, Anchor: canvas.Middle, Bold: i == 0})
		c.Height += lineHeight
	}
	for i, row := range rows {
		if cells[i][2].X = c.Width; row.Stressed {
			c.Draw(canvas.Box(-2, c.Height, c.Width+4, lineHeight, 0), canvas.Pen{Fill: style.Highlight})
		}
		for _, cell := range cells[i] {
			cell.Y = c.Height + lineHeight/2
			c.Write(cell)
		}
		c.Height += lineHeight
	}
	return c
}

// legend draws each look as it is in the graph.
func (f *Figure) legend() *canvas.Canvas {
	const height, sample = 40.0, 34.0
	var lines []*canvas.Canvas
	for _, key := range f.keys() {
		s, entry := key.Look.appearance(), &canvas.Canvas{Height: height}
		meaning := canvas.Lines(canvas.Text{Size: textSize - 1, Colour: style.Text}, key.Meaning)
		switch s.shape {
		case "":
			entry.Width = sample
			entry.Arrow(canvas.Path{{Y: height / 2}}.To(canvas.Point{X: sample, Y: height / 2}), s.pen())
		case "circle":
			shape := s.around(&canvas.Canvas{})
			entry.Paste(shape, canvas.Point{Y: (height - shape.Height) / 2}, 1)
		default:
			meaning = s.around(meaning)
		}
		if entry.Width > 0 {
			entry.Width += columnGap
		}
		entry.Paste(meaning, canvas.Point{X: entry.Width, Y: (height - meaning.Height) / 2}, 1)
		if last := len(lines) - 1; last >= 0 && lines[last].Width+entry.Width < legendWidth {
			lines[last].Paste(entry, canvas.Point{X: lines[last].Width + 2*columnGap}, 1)
		} else {
			lines = append(lines, entry)
		}
	}
	return canvas.Column(canvas.Middle, 0, lines...)
}
