package chart

// Every mark has a row to itself, and an arrow's text stands in the gap next
// to its sender, so nothing can overlap once the gaps are wide enough.

import (
	"slices"

	"rmlcheck/reports/pictures/internal/style"
)

// Sizes, in points.
const (
	margin     = 24.0
	textSize   = 14.0
	smallSize  = 12.0
	titleSize  = 20.0
	lineHeight = 19.0
	rowHeight  = 30.0
	boxHeight  = 23.0
	padding    = 10.0
	minGap     = 130.0
	numberRoom = 36.0
	runGap     = 40.0
	boldFactor = 1.12
)

type box struct {
	x, y, width, height float64
	fill, line          string
	stroke              float64
	round, dashed       bool
}

type text struct {
	x, y   float64 // y is the middle of the line
	text   string
	size   float64
	colour string
	anchor string // as in SVG
	bold   bool
}

type arrow struct {
	from, to, y float64
	dashed      bool
}

// A drawing is painted in this order: boxes, arrows, texts.
type drawing struct {
	width, height float64
	boxes         []box
	arrows        []arrow
	texts         []text
}

func (t text) width() float64 {
	if t.bold {
		return boldFactor * style.Width(t.text, t.size)
	}
	return style.Width(t.text, t.size)
}

func (d *drawing) write(t text) {
	d.texts = append(d.texts, t)
	if t.anchor == "start" {
		d.width = max(d.width, t.x+t.width())
	}
}

func (c *Chart) layout() *drawing {
	d, y := &drawing{}, margin
	for _, line := range c.Title {
		d.write(text{margin, y + titleSize/2, line, titleSize, style.Text, "start", true})
		y += titleSize + 7
	}
	for _, line := range c.Notes {
		d.write(text{margin, y + lineHeight/2, line, smallSize + 1, style.Quiet, "start", false})
		y += lineHeight
	}
	left := margin
	for i := range c.Runs {
		p := newPanel(d, &c.Runs[i], left)
		d.height = max(d.height, p.draw(y+padding+4))
		d.width, left = max(d.width, p.right), p.right+runGap
	}
	d.width, d.height = d.width+margin, max(d.height, y)+margin
	return d
}

// A panel is the part of a drawing that shows one run.
type panel struct {
	*drawing
	run         *Run
	left, right float64
	x           []float64 // of each lane
}

func boxWidth(lines ...string) float64 {
	width := 0.0
	for _, line := range lines {
		width = max(width, style.Width(line, textSize))
	}
	return width + 2*padding
}

func (l Lane) headWidth() float64 { return max(70, boldFactor*boxWidth(l.Name)) }

func newPanel(d *drawing, run *Run, left float64) *panel {
	// gaps[i] is the room to the left of lane i; the last is right of them all.
	gaps := make([]float64, len(run.Lanes)+1)
	widen := func(gap int, width float64) { gaps[gap] = max(gaps[gap], width) }
	previous := 0.0
	for i, lane := range run.Lanes {
		half := max(lane.headWidth(), boxWidth(lane.Final...)) / 2
		if widen(i, previous+half+padding); i > 0 {
			widen(i, minGap)
		}
		widen(i+1, half+padding)
		previous = half
	}
	places := 0.0
	for _, step := range run.Steps {
		for _, m := range step.Marks {
			places = max(places, style.Width(m.Place, smallSize))
			switch width := boxWidth(m.Text); {
			case m.From == m.To:
				widen(m.From, width/2+padding)
				widen(m.From+1, width/2+padding)
			case m.From < m.To:
				widen(m.From+1, width+padding)
			default:
				widen(m.From, width+padding)
			}
		}
	}
	p := &panel{drawing: d, run: run, left: left, right: left + numberRoom}
	for _, gap := range gaps {
		p.right += gap
		p.x = append(p.x, p.right)
	}
	p.right = max(p.right+places+padding, left+240, left+boldFactor*style.Width(run.Title, textSize+2))
	for _, line := range run.Below {
		p.right = max(p.right, left+boldFactor*boxWidth(line.Text))
	}
	return p
}

// draw draws the run from top down, and returns where it ends.
func (p *panel) draw(top float64) float64 {
	if p.run.Title != "" {
		p.write(text{p.left, top + padding, p.run.Title, textSize + 2, style.Text, "start", true})
		top += rowHeight
	}
	tops := []float64{top + rowHeight + padding}
	for i, step := range p.run.Steps {
		tops = append(tops, tops[i]+rowHeight*float64(max(len(step.Marks), 1))+4+p.loopRoom(i))
		if step.Stressed {
			p.boxes = append(p.boxes, box{x: p.left, y: tops[i], width: p.right - p.left, height: tops[i+1] - tops[i], fill: style.Highlight})
		} else if i%2 == 0 {
			p.boxes = append(p.boxes, box{x: p.left, y: tops[i], width: p.right - p.left, height: tops[i+1] - tops[i], fill: style.Wash})
		}
	}
	end := tops[len(tops)-1]
	bottom := end + padding
	for i, lane := range p.run.Lanes {
		p.boxes = append(p.boxes,
			box{x: p.x[i] - 0.75, y: top, width: 1.5, height: end + padding - top, fill: style.Line},
			box{x: p.x[i] - lane.headWidth()/2, y: top, width: lane.headWidth(), height: rowHeight, fill: style.Text, round: true})
		p.write(text{p.x[i], top + rowHeight/2, lane.Name, textSize, style.Paper, "middle", true})
		if len(lane.Final) > 0 {
			height := lineHeight*float64(len(lane.Final)) + padding
			p.note(p.x[i], end+padding+height/2, height, lane.Tone, lane.Final...)
			bottom = max(bottom, end+padding+height)
		}
	}
	for i, step := range p.run.Steps {
		if p.loopRoom(i) > 0 {
			p.loop(tops[i], end)
		}
		p.step(step, tops[i]+p.loopRoom(i)+2)
	}
	return p.below(bottom + padding)
}

// loopRoom is the room above step i for the caption of a loop that starts there.
func (p *panel) loopRoom(i int) float64 {
	if i == slices.IndexFunc(p.run.Steps, func(s Step) bool { return s.Looping }) {
		return boxHeight
	}
	return 0
}

func (p *panel) loop(top, bottom float64) {
	caption := text{p.left + padding, top + boxHeight/2, "↻ " + loopCaption, smallSize, style.Paper, "start", true}
	p.boxes = append(p.boxes,
		box{x: p.left, y: top, width: p.right - p.left, height: bottom - top, line: style.Bad, stroke: 2},
		box{x: p.left, y: top, width: caption.width() + 2*padding, height: boxHeight, fill: style.Bad})
	p.write(caption)
}

func (p *panel) step(step Step, top float64) {
	y := top + rowHeight/2
	if len(step.Marks) == 0 {
		p.boxes = append(p.boxes, box{x: p.left + 2, y: top, width: p.right - p.left - 4, height: rowHeight, fill: style.Paper, line: style.Line, stroke: 1, dashed: true})
		p.write(text{(p.left + p.right) / 2, y, step.Label, textSize, style.Quiet, "middle", false})
		return
	}
	p.write(text{p.left + 6, y, step.Label, smallSize, style.Quiet, "start", true})
	for _, m := range step.Marks {
		p.write(text{p.right - 6, y, m.Place, smallSize, style.Quiet, "end", false})
		if m.From == m.To {
			p.note(p.x[m.From], y, boxHeight, m.Tone, m.Text)
		} else {
			next := m.From + 1
			if m.To < m.From {
				next = m.From - 1
			}
			p.arrows = append(p.arrows, arrow{p.x[m.From], p.x[m.To], y + 8, m.Tone == Spawn})
			p.write(text{(p.x[m.From] + p.x[next]) / 2, y - 3, m.Text, textSize, style.Text, "middle", false})
		}
		y += rowHeight
	}
}

// note draws lines of text in a box around a point.
func (p *panel) note(x, y, height float64, tone Tone, lines ...string) {
	width, colour := boxWidth(lines...), style.Text
	b := box{x: x - width/2, y: y - height/2, width: width, height: height, fill: style.Paper, line: style.Line, stroke: 1, round: true}
	switch tone {
	case Waiting:
		b.dashed = true
	case Printed:
		b.fill, b.line, b.round = style.GoodWash, style.Good, false
	case Done:
		b.line, colour = style.Faint, style.Quiet
	case Wrong:
		b.fill, b.line, b.stroke, b.round = style.BadWash, style.Bad, 2.5, false
	}
	p.boxes = append(p.boxes, b)
	for i, line := range lines {
		p.write(text{x, y + lineHeight*(float64(i)-float64(len(lines)-1)/2), line, textSize, colour, "middle", false})
	}
}

func (p *panel) below(y float64) float64 {
	for _, line := range p.run.Below {
		t := text{p.left + padding, y + lineHeight/2, line.Text, textSize, style.Text, "start", line.Stressed}
		if line.Heading {
			y += 6
			t = text{p.left, y + lineHeight/2, line.Text, smallSize, style.Quiet, "start", true}
		}
		if line.Stressed {
			p.boxes = append(p.boxes, box{x: p.left, y: y, width: t.width() + 2*padding, height: lineHeight, fill: style.Highlight})
		}
		p.write(t)
		y += lineHeight
	}
	return y
}
