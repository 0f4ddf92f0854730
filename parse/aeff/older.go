package aeff

// The spellings of the paper that introduced Æff. All are sugar.

import (
	"slices"

	"rmlcheck/parse"
)

// older is what a look at all of a file's tokens says about them.
type older struct {
	// arrow and until are set unless the file has `|->` or `until` as a name of its own.
	arrow, until bool
	// binders are the offsets of each `await` that has an `until`, and each `unbox` that has an `as`.
	binders map[int]bool
}

func findOlder(source *parse.Source) older {
	o := older{arrow: true, until: true, binders: map[int]bool{}}
	var open []*token // brackets, lets, and the awaits and unboxes within them
	// closeTo pops the innermost of some words, with all above it.
	closeTo := func(words ...string) *token {
		for i := len(open) - 1; i >= 0; i-- {
			if t := open[i]; slices.Contains(words, t.text()) {
				open = open[:i]
				return t
			} else if t.text() != "await" && t.text() != "unbox" {
				break
			}
		}
		return nil
	}
	var awaits []int
	s := newScanner(source, false)
	for last, t, next := [2]string{}, s.next(), s.next(); t.kind != endOfFile; last, t, next = [2]string{last[1], t.text()}, next, s.next() {
		switch t.text() {
		case "|->":
			o.arrow = o.arrow && (last[1] != "(" || next.text() != ")")
		case "(", "[", "<<", "[|", "begin", "let", "await", "unbox":
			open = append(open, t)
		case ")", "]", ">>", "|]", "end":
			closeTo("(", "[", "<<", "[|", "begin")
		case "in":
			if last[0] != "as" {
				closeTo("let", "until", "as")
			}
		case "until":
			o.until = o.until && next.text() == "<<"
			if await := closeTo("await"); await != nil {
				awaits, open = append(awaits, await.span.Start), append(open, t)
			}
		case "as":
			if next.text() != "[|" {
				break
			}
			if unbox := closeTo("unbox"); unbox != nil {
				o.binders[unbox.span.Start], open = true, append(open, t)
			}
		}
	}
	for _, at := range awaits {
		o.binders[at] = o.until
	}
	return o
}

// makesFixed reports whether a token is a keyword in this file.
func (o older) makesFixed(text string) bool {
	return o.arrow && text == "|->" || o.until && text == "until"
}

func (p *parser) seesOlderBinding() bool { return p.scanner.older.binders[p.peek(0).span.Start] }

// olderBinding = 'await' term 'until' '<<' pat '>>' | 'unbox' term 'as' '[|' pat '|]'
func (p *parser) olderBinding() Arm {
	p.nest()
	defer p.unnest()
	keyword := p.next()
	t, words := &Term{Form: Await}, [...]string{"until", "<<", ">>"}
	if keyword.text() == "unbox" {
		t.Form, words = Unbox, [...]string{"as", "[|", "|]"}
	}
	t.Args = []*Term{p.term()}
	t.Span = p.since(keyword.span)
	p.expect(words[0])
	p.expect(words[1])
	pattern := p.pattern()
	p.expect(words[2])
	p.bind(pattern)
	return Arm{pattern, t}
}

// namedPromise parses the 'as' (name | '_') 'in' term that may follow a handler.
func (p *parser) namedPromise(handler *Term) *Term {
	defer p.scope.leave(p.scope.mark())
	if !p.sees("_") && p.peek(0).kind != lowerName {
		p.unexpected(aName)
	}
	pattern := p.atomicPattern()
	p.bind(pattern)
	p.expect("in")
	return &Term{Form: Block, Arms: []Arm{{pattern, handler}}, Args: []*Term{p.term()}}
}

// expectArrow takes the `->` of a function, an arm or a handler.
func (p *parser) expectArrow() {
	if p.peek(0).kind != fixed || !p.accept("|->") {
		p.expect("->")
	}
}
