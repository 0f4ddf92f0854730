package chart

// Every mark has a row to itself, and an arrow's text stands in the gap next to its
// sender, so no texts overlap once the gaps are wide enough. A message that takes its
// time slopes down behind the rows that it passes.

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/reports/pictures/internal/canvas"
	"rmlcheck/reports/pictures/internal/style"
)

// Sizes, in points.
const (
	textSize, smallSize, titleSize = 14.0, 13.0, 20.0
	lineHeight, rowHeight          = 19.0, 32.0
	padding, minGap, runGap        = 10.0, 90.0, 30.0
	numberRoom                     = 30.0
)

// The text of a box is broken if it has more letters than these.
const slideLetters, longestLine = 16, 46

// Draw lays the chart out. A slide breaks its texts short if that lets it be larger.
func (c *Chart) Draw() *canvas.Canvas {
	drawing := c.draw(longestLine)
	if c.Slide {
		if narrow := c.draw(slideLetters); narrow.Zoom() > drawing.Zoom() {
			return narrow
		}
	}
	return drawing
}

func (c *Chart) draw(letters int) *canvas.Canvas {
	runs, opening := &canvas.Canvas{}, &canvas.Canvas{}
	for i := range c.Runs {
		runs.Paste(drawRun(&c.Runs[i], letters), canvas.Point{X: runs.Width + runGap*float64(i)}, 1)
	}
	if len(c.Opening.Rows) > 0 {
		opening = drawRun(&c.Opening, letters)
	}
	title := canvas.Lines(canvas.Text{Size: titleSize, Colour: style.Text, Bold: true}, c.title()...)
	notes := canvas.Lines(canvas.Text{Size: smallSize, Colour: style.Quiet}, c.Notes...)
	cause := canvas.Lines(canvas.Text{Size: textSize + 1, Colour: style.Bad, Anchor: canvas.Middle}, c.Cause...)
	return canvas.Column(canvas.Start, 6, title, notes, canvas.Column(canvas.Middle, padding, opening, runs, cause))
}

// A panel is the drawing of one run.
type panel struct {
	canvas.Canvas
	*Run
	letters      int
	heads, boxes []*canvas.Canvas // by lane, and by row
	asides       []*canvas.Canvas // by row
	x            []float64        // of each lane
	tops         []float64        // of each row, and of what follows
}

func drawRun(run *Run, letters int) *canvas.Canvas {
	p := &panel{Run: run, letters: letters}
	p.measure()
	p.draw()
	return &p.Canvas
}

// broken splits a text into even lines.
func (p *panel) broken(text string) []string {
	letters, limit := utf8.RuneCountInString(text), p.letters
	if letters > 2*limit {
		limit = max(limit, longestLine*2/3)
	}
	lines := max((letters+limit-1)/limit, 1)
	return refill([]string{text}, letters/lines+letters/lines/4+1)
}

// note sets lines of text in a box.
func note(tone Tone, lines ...string) *canvas.Canvas {
	pen, colour, radius := canvas.Pen{Fill: style.Paper, Line: style.Line, Width: 1}, style.Text, 7.0
	switch tone {
	case Waiting:
		pen.Dash = 5
	case Printed:
		pen.Fill, pen.Line, radius = style.GoodWash, style.Good, 0
	case Done:
		pen.Line, colour = style.Faint, style.Quiet
	case Wrong:
		pen, radius = canvas.Pen{Fill: style.BadWash, Line: style.Bad, Width: 2.5}, 0
	}
	return boxed(canvas.Lines(canvas.Text{Size: textSize, Colour: colour, Anchor: canvas.Middle}, lines...), pen, radius, 4)
}

func boxed(content *canvas.Canvas, pen canvas.Pen, radius, leading float64) *canvas.Canvas {
	c := &canvas.Canvas{Width: content.Width + padding, Height: content.Height + leading}
	c.Draw(canvas.Box(0, 0, c.Width, c.Height, radius), pen)
	c.Paste(content, canvas.Point{X: padding / 2, Y: leading / 2}, 1)
	return c
}

func (p *panel) fillOf(i int) string {
	if p.Rows[i].Remark != "" {
		return style.Highlight
	}
	return style.Paper
}

// measure sets the texts, and finds the places of the lanes.
func (p *panel) measure() {
	// gaps[i] is the room to the left of lane i; the last is right of them all.
	gaps := make([]float64, len(p.Lanes)+1)
	widen := func(gap int, width float64) { gaps[gap] = max(gaps[gap], width+padding) }
	previous, places := 0.0, 0.0
	for i, lane := range p.Lanes {
		name := canvas.Lines(canvas.Text{Size: textSize, Colour: style.Paper, Anchor: canvas.Middle, Bold: true}, strings.SplitAfterN(lane.Name, "/", 2)...)
		p.heads = append(p.heads, boxed(name, canvas.Pen{Fill: style.Text}, 7, 8))
		half := max(p.heads[i].Width, note(lane.Tone, lane.Final...).Width) / 2
		if widen(i, previous+half); i > 0 {
			widen(i, minGap)
		}
		widen(i+1, half)
		previous = half
	}
	for i, row := range p.Rows {
		box := note(row.Tone, p.broken(row.Text)...)
		switch {
		case row.Gap:
			box = boxed(canvas.Lines(canvas.Text{Size: smallSize, Colour: style.Quiet, Anchor: canvas.Middle}, refill([]string{row.Text}, 2*longestLine)...),
				canvas.Pen{Fill: style.Wash}, 0, 0)
			p.Width = max(p.Width, box.Width)
		case row.From == row.To:
			widen(row.From, box.Width/2)
			widen(row.From+1, box.Width/2)
		default:
			box = boxed(canvas.Lines(canvas.Text{Size: textSize, Colour: style.Text}, strings.TrimSuffix(row.Text+": "+row.Astray, ": ")), canvas.Pen{Fill: p.fillOf(i)}, 0, -3)
			room := box.Width + padding
			if row.Tone == Spawn {
				room += p.heads[row.To].Width / 2
			}
			widen(max(row.From, row.nextLane()), room)
		}
		aside := canvas.Lines(canvas.Text{Size: smallSize, Colour: style.Quiet, Anchor: canvas.End}, row.Place)
		if row.Remark != "" {
			aside = canvas.Column(canvas.End, -3, aside, canvas.Lines(canvas.Text{Size: smallSize, Colour: style.Bad, Anchor: canvas.End, Bold: true}, refill(strings.Split(row.Remark, "; "), 14)...))
		}
		p.boxes, p.asides, places = append(p.boxes, box), append(p.asides, aside), max(places, aside.Width)
	}
	right := numberRoom
	for _, gap := range gaps {
		right += gap
		p.x = append(p.x, right)
	}
	p.Width = max(p.Width, right+places+padding, 200)
}

func (r Row) nextLane() int { return r.From + cmp.Compare(r.To, r.From) }

// births returns, for each lane, the row that spawns it, or -1.
func (p *panel) births() []int {
	born := make([]int, len(p.Lanes))
	for lane := range born {
		born[lane] = -1
	}
	for i, row := range p.Rows {
		if row.Tone == Spawn {
			born[row.To] = i
		}
	}
	return born
}

func (p *panel) startsLoop(i int) bool { return p.Rows[i].Looping && (i == 0 || !p.Rows[i-1].Looping) }

// middle returns the height at which row i has its box, and its bottom that of its arrow.
func (p *panel) middle(i int) float64 {
	if p.startsLoop(i) {
		return (p.tops[i] + lineHeight + p.tops[i+1]) / 2
	}
	return (p.tops[i] + p.tops[i+1]) / 2
}

func (p *panel) centre(part *canvas.Canvas, x, y float64) {
	p.Paste(part, canvas.Point{X: x - part.Width/2, Y: y - part.Height/2}, 1)
}

func (p *panel) draw() {
	if p.Run.Title != "" {
		p.Paste(canvas.Lines(canvas.Text{Size: textSize + 2, Colour: style.Text, Bold: true}, p.Run.Title), canvas.Point{}, 1)
	}
	born, top := p.births(), p.Height
	p.tops = []float64{top}
	for lane, head := range p.heads {
		if born[lane] < 0 {
			p.tops[0] = max(p.tops[0], top+head.Height+padding/2)
		}
	}
	if len(p.Rows) > 0 {
		p.Write(canvas.Text{Point: canvas.Point{X: 2, Y: p.tops[0] - lineHeight/2}, Text: "step", Size: smallSize, Colour: style.Quiet})
	}
	for i, row := range p.Rows {
		height := max(rowHeight, p.boxes[i].Height+7, p.asides[i].Height+2)
		if row.Tone == Spawn {
			height = max(height, p.heads[row.To].Height+2*padding)
		}
		if p.startsLoop(i) {
			height += lineHeight
		}
		p.tops = append(p.tops, p.tops[i]+height)
		p.Draw(canvas.Box(0, p.tops[i], p.Width, height, 0), canvas.Pen{Fill: p.fillOf(i)})
		if i > 0 && row.Step != p.Rows[i-1].Step {
			p.Draw(canvas.Path{{Y: p.tops[i]}}.To(canvas.Point{X: p.Width, Y: p.tops[i]}), canvas.Pen{Line: style.Faint, Width: 0.7})
		}
	}
	end := p.tops[len(p.Rows)]
	p.Height = end + padding
	for lane := range p.Lanes {
		y := p.tops[0] - padding/2 - p.heads[lane].Height/2
		if born[lane] >= 0 {
			y = p.middle(born[lane]) + arrowDrop
		}
		p.lifeline(lane, y)
	}
	for i, row := range p.Rows {
		if row.From != row.To {
			p.arrows(i, row)
		}
	}
	for i, row := range p.Rows {
		p.row(i, row)
	}
	p.below()
}

func (p *panel) lifeline(i int, from float64) {
	lane, x, end := p.Lanes[i], p.x[i], p.tops[len(p.Rows)]+padding
	pen := canvas.Pen{Line: style.Line, Width: 1.5}
	if lane.Ends > 0 && len(lane.Final) == 0 {
		end = p.tops[lane.Ends] - 1
		p.Draw(canvas.Path{{X: x - 7, Y: end}}.To(canvas.Point{X: x + 7, Y: end}), canvas.Pen{Line: style.Quiet, Width: 2.5})
	}
	start := canvas.Point{X: x, Y: from}
	if lane.Starts > 0 {
		start.Y = p.tops[lane.Starts]
		p.Draw(canvas.Path{{X: x, Y: from}}.To(start), canvas.Pen{Line: style.Faint, Width: 1, Dash: 2})
	}
	p.Draw(canvas.Path{start}.To(canvas.Point{X: x, Y: end}), pen)
	if p.centre(p.heads[i], x, from); len(lane.Final) > 0 {
		final := note(lane.Tone, lane.Final...)
		p.centre(final, x, end+final.Height/2)
	}
}

// arrowDrop is how far an arrow lies below the middle of its row.
const arrowDrop = 8.0

func (p *panel) arrows(i int, row Row) {
	start, pen := canvas.Point{X: p.x[row.From], Y: p.middle(i) + arrowDrop}, canvas.Pen{Line: style.Text, Width: 1.6}
	way := math.Copysign(1, float64(row.To-row.From))
	// The arrow is level for as long as it has its text.
	past := canvas.Point{X: start.X + way*(p.boxes[i].Width+padding/2), Y: start.Y}
	switch {
	case row.Astray == OnItsWay:
		pen.Dash = 2
		p.Arrow(canvas.Path{start}.To(past), pen)
	case row.Astray != "":
		pen.Line = style.Bad
		p.Draw(canvas.Path{start}.To(past), pen)
		for _, slope := range []float64{-5, 5} {
			p.Draw(canvas.Path{{X: past.X - 5, Y: past.Y - slope}}.To(canvas.Point{X: past.X + 5, Y: past.Y + slope}), canvas.Pen{Line: style.Bad, Width: 2.5})
		}
	case row.Tone == Spawn:
		pen.Dash = 5
		p.Arrow(canvas.Path{start}.To(canvas.Point{X: p.x[row.To] - way*p.heads[row.To].Width/2, Y: start.Y}), pen)
	case len(row.Arrivals) == 0:
		p.Arrow(canvas.Path{start}.To(canvas.Point{X: p.x[row.To], Y: start.Y}), pen)
	}
	for _, arrival := range row.Arrivals {
		end := canvas.Point{X: p.x[arrival.Lane], Y: p.tops[arrival.Row] + 2}
		if at := arrival.Row; at < len(p.Rows) && p.Rows[at].From == arrival.Lane && p.Rows[at].To == arrival.Lane && !p.Rows[at].Gap {
			// It ends at the top of the box if it is steep, and else at its side.
			box, across := p.boxes[at], math.Abs(end.X-start.X)
			if end.Y = p.middle(at) - box.Height/2; across > box.Width/2+3*padding && across > 2*(end.Y-start.Y) {
				end = canvas.Point{X: end.X - way*box.Width/2, Y: p.middle(at)}
			}
		}
		p.Arrow(canvas.Path{start}.To(canvas.Point{X: start.X + way*padding, Y: start.Y}, end), pen)
	}
}

func (p *panel) row(i int, row Row) {
	y, box := p.middle(i), p.boxes[i]
	if p.startsLoop(i) {
		p.Draw(canvas.Box(0, p.tops[i], p.Width, p.tops[len(p.Rows)]-p.tops[i], 0), canvas.Pen{Line: style.Bad, Width: 2})
		caption := canvas.Lines(canvas.Text{Size: smallSize, Colour: style.Paper, Bold: true}, "↻ "+loopCaption)
		p.Paste(boxed(caption, canvas.Pen{Fill: style.Bad}, 0, 1), canvas.Point{Y: p.tops[i]}, 1)
	}
	switch {
	case row.Gap:
		p.Draw(canvas.Box(1, y-box.Height/2-2, p.Width-2, box.Height+4, 0), canvas.Pen{Fill: style.Wash})
		p.centre(box, p.Width/2, y)
		return
	case row.From == row.To:
		p.centre(box, p.x[row.From], y)
	default:
		p.centre(box, p.x[row.From]+math.Copysign(box.Width/2+3, float64(row.To-row.From)), y-3)
	}
	if i == 0 || row.Step != p.Rows[i-1].Step || p.Rows[i-1].Gap {
		p.Write(canvas.Text{Point: canvas.Point{X: 5, Y: y}, Text: strconv.Itoa(row.Step), Size: smallSize, Colour: style.Quiet, Bold: true})
	}
	p.centre(p.asides[i], p.Width-5-p.asides[i].Width/2, y)
}

func (p *panel) below() {
	for _, line := range p.Below {
		text, fill, indent := canvas.Text{Size: textSize, Colour: style.Text, Bold: line.Stressed}, style.Paper, padding
		if line.Heading {
			text, indent = canvas.Text{Size: smallSize, Colour: style.Quiet, Bold: true}, 0
		} else if line.Stressed {
			fill = style.Highlight
		}
		p.Paste(boxed(canvas.Lines(text, cmp.Or(line.Text, " ")), canvas.Pen{Fill: fill}, 0, 0), canvas.Point{X: indent, Y: p.Height}, 1)
	}
}
