package algol

// Terms as text, and the derivation of a transition.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/interp/internal/node"
	syntax "rmlcheck/parse/algol"
	"rmlcheck/semantics"
)

// A part of a term that does not hold the mark is cut to about so many characters: in a whole
// term, and in an inference. Of a deep stack, so many frames are shown at each end.
const termRoom, inferenceRoom, shownFrames = 56, 18, 24

// The levels of expressions, from the loosest. Commands are at the first, or at the last
// if they need no braces.
const (
	openLevel = iota
	sumLevel
	productLevel
	prefixLevel
	atomLevel
)

// A printer writes terms as source text, with declared names renamed apart.
type printer struct {
	*run
	room    int
	binders []string
	// spine holds the terms that have a mark in them.
	spine map[term]bool
	// left is how many more nodes may be visited before a part proves too long.
	left int
}

// wrap builds a term around another, and notes if that holds the mark.
func (p *printer) wrap(form syntax.Form, site int32, items ...term) term {
	t := node.New(node.Own+node.Kind(form), site, 0, items...)
	p.spine[t] = form == marked || slices.ContainsFunc(items, func(item term) bool { return p.spine[item] })
	return t
}

// fill puts a term in the hole of a frame.
func (p *printer) fill(frame, t term) term {
	switch form, hole := holeOf(frame); form {
	case inCommand, inIdentity:
		return p.wrap(syntax.Bind, frame.Code, p.wrap(syntax.Cmd, 0, t), frame.Items[1])
	case inNew:
		return p.wrap(form, frame.Code, t, frame.Items[1])
	case inDeclare:
		return p.wrap(form, frame.Code, t, frame.Items[1], *p.store.At(frame.Items[1]))
	default:
		items := slices.Clone(frame.Items)
		items[hole] = t
		return p.wrap(form, frame.Code, items...)
	}
}

// frames lists a stack from its top, with a counted frame as often as it counts, up to a limit.
func frames(stack term, limit int) (list []term) {
	for ; stack != nil; stack = below(stack) {
		for range min(max(countOf(stack), 1), int64(limit)) {
			list = append(list, stack)
		}
	}
	return list
}

// redex returns the part of a side that its axiom rewrites, and the frames around that.
func (p *printer) redex(i, limit int) (term, []term) {
	s := &p.sides[i]
	around := frames(s.stack, limit)
	switch {
	case s.forks:
		none := func(int) bool { return false }
		return p.wrap(syntax.Parallel, s.focus.Code, p.side(i+1, none), p.side(p.after(i+1), none)), around
	case s.stack != nil && p.isFinal(i):
		return p.fill(s.stack, s.focus), around[1:]
	}
	return s.focus, around
}

// side returns the whole term of a side, with the redexes of some sides marked.
func (p *printer) side(i int, marks func(int) bool) term {
	var t term
	var around []term
	if s := &p.sides[i]; s.forks && !marks(i) {
		t, around = p.wrap(syntax.Parallel, s.focus.Code, p.side(i+1, marks), p.side(p.after(i+1), marks)), frames(s.stack, p.room)
	} else if t, around = p.redex(i, p.room); marks(i) {
		t = p.wrap(marked, 0, t)
	}
	for k, frame := range around {
		if k < shownFrames || k >= len(around)-shownFrames || p.room > termRoom {
			t = p.fill(frame, t)
		} else if k == shownFrames {
			t = p.wrap(omitted, 0, t)
		}
	}
	return t
}

func (r *run) printer(room int) *printer { return &printer{run: r, room: room, spine: map[term]bool{}} }

func (r *run) showTerm(room int, marks func(int) bool) string {
	p := r.printer(room)
	return p.text(p.side(0, marks), openLevel, -1)
}

// text writes a term. Down from the mark's spine, the depth is -1; any other part is
// written as deep as fits.
func (p *printer) text(t term, level, depth int) (text string) {
	switch {
	case isDeclared(t):
		return p.label(t)
	case depth < 0 && !p.spine[t]:
		for _, depth := range [...]int{p.room, 5, 4, 3, 2, 1, 0} {
			p.left = p.room
			if text = p.text(t, level, depth); p.left >= 0 && len(text) <= p.room {
				break
			}
		}
		return text
	case depth >= 0 && len(t.Items) > 0 && !isDeclared(t.Items[len(t.Items)-1]):
		if p.left--; depth == 0 || p.left < 0 {
			return "…"
		}
		depth--
	}
	text, own := p.form(t, depth)
	switch {
	case own >= level:
		return text
	case formOf(t).IsCommand() || formOf(t) == inDeclare:
		return "{" + text + "}"
	}
	return "(" + text + ")"
}

// form writes a term with no brackets around it, and says which level that is of.
func (p *printer) form(t term, depth int) (string, int) {
	site, form := p.sites[t.Code], formOf(t)
	item := func(i, level int) string { return p.text(t.Items[i], level, depth) }
	x := site.Names[0]
	if form == syntax.New || form == syntax.Declare { // it must not seem to bind a name that is declared already
		for inside := p.store.Reach(false, t); slices.ContainsFunc(inside, func(name term) bool { return p.label(name) == x }); {
			x += "'"
		}
	}
	under := func(name string, i int) string {
		p.binders = append(p.binders, name)
		defer func() { p.binders = p.binders[:len(p.binders)-1] }()
		return item(i, openLevel)
	}
	switch form {
	case syntax.Variable:
		return p.binders[len(p.binders)-1-int(t.N)], atomLevel
	case syntax.Numeral, syntax.Unit:
		return p.showValue(t), atomLevel
	case syntax.Lambda:
		return fmt.Sprintf(`\(%s : %s) %s`, x, site.Type, under(x, 0)), openLevel
	case syntax.Inl, syntax.Inr:
		return fmt.Sprintf("in%c[%s] %s", "lr"[form-syntax.Inl], site.Type, item(0, atomLevel)), prefixLevel
	case syntax.Ifz:
		return fmt.Sprintf("ifz %s {z => %s | s(%s) => %s}", item(0, sumLevel), item(1, openLevel), x, under(x, 2)), atomLevel
	case syntax.Fix:
		return fmt.Sprintf("fix %s : %s is %s", x, site.Type, under(x, 0)), openLevel
	case syntax.Let:
		return fmt.Sprintf("let %s be %s in %s", x, item(0, openLevel), under(x, 1)), openLevel
	case syntax.Case:
		return fmt.Sprintf("case %s {l.%s => %s | r.%s => %s}", item(0, sumLevel), x, under(x, 1), site.Names[1], under(site.Names[1], 2)), atomLevel
	case syntax.New:
		return fmt.Sprintf("new %s ~ %s in %s", x, site.Type, under(x, 0)), openLevel
	case inNew:
		return fmt.Sprintf("new %s ~ %s in %s", item(1, 0), site.Type, item(0, openLevel)), openLevel
	case syntax.Is:
		motive := ""
		if site.Type != nil {
			motive = fmt.Sprintf("[%s. %s] ", x, site.Type)
		}
		return fmt.Sprintf("if %s%s is %s then %s ow %s", motive, item(1, sumLevel), item(0, 0), item(2, openLevel), item(3, openLevel)), openLevel
	case syntax.Bind:
		return fmt.Sprintf("bnd %s <- %s; %s", x, item(0, openLevel), under(x, 1)), openLevel
	case syntax.Declare:
		return fmt.Sprintf("dcl %s := %s in %s", x, item(0, openLevel), under(x, 1)), openLevel
	case syntax.NewRef:
		return fmt.Sprintf("newref[%s](%s)", site.Type, item(0, openLevel)), atomLevel
	default:
	}
	// In a layout, a digit is an item, and the letter after it the level that it must have.
	var out strings.Builder
	layout := layouts[form]
	for i := 0; i < len(layout.text); i++ {
		if c := layout.text[i]; c >= '0' && c <= '3' {
			i++
			out.WriteString(item(int(c-'0'), strings.IndexByte("ospfa", layout.text[i])))
		} else {
			out.WriteByte(c)
		}
	}
	return out.String(), layout.level
}

// layouts are those of the forms that bind nothing and have no type.
var layouts = [...]struct {
	text  string
	level int
}{
	syntax.Cmd: {"cmd(0o)", prefixLevel}, syntax.Quote: {"'0o", atomLevel}, syntax.FluidRef: {"&0o", atomLevel}, syntax.Ref: {"&0o", atomLevel},
	syntax.Pair: {"<0o, 1o>", atomLevel}, syntax.Successor: {"s(0o)", atomLevel},
	syntax.Add: {"0s + 1p", sumLevel}, syntax.Subtract: {"0s - 1p", sumLevel}, syntax.Multiply: {"0p * 1f", productLevel},
	syntax.Apply: {"0a(1o)", atomLevel}, syntax.Left: {"0a.l", atomLevel}, syntax.Right: {"0a.r", atomLevel},
	syntax.Get: {"get 0o", prefixLevel}, syntax.Put: {"put 1o for 0o in 2o", openLevel},
	syntax.GetFluid: {"getfl 0a", prefixLevel}, syntax.PutFluid: {"putfl 0s is 1o in 2o", openLevel},
	syntax.Ret: {"ret 0o", atomLevel}, syntax.Fetch: {"@0o", atomLevel}, syntax.Assign: {"0o := 1o", atomLevel},
	syntax.Load: {"*0a", atomLevel}, syntax.Store: {"0a *= 1o", atomLevel},
	syntax.Parallel: {"{0o || 1o}", atomLevel}, syntax.Await: {"await (0a) 1a", atomLevel},
	inDeclare: {"dcl 1o := 2o in 0o", openLevel},
	marked:    {semantics.MarkStart + "0o" + semantics.MarkEnd, atomLevel}, omitted: {"… 0o …", atomLevel},
}

// path returns the redex of a side, and the frames from there to the top. A `||` is a frame too.
func (p *printer) path(i int) (redex term, path []term) {
	redex, path = p.redex(i, maxRules)
	for {
		parent, isRight := p.parent(i)
		if parent < 0 {
			return redex, path
		}
		hole, other := 0, p.after(i)
		if isRight {
			hole, other = 1, parent+1
		}
		var items [2]term
		items[1-hole] = p.side(other, func(int) bool { return false })
		path = append(append(path, newFrame(syntax.Parallel, 0, hole, 0, items[:]...)), frames(p.sides[parent].stack, maxRules)...)
		i = parent
	}
}

// memory returns Σ and μ within some frames.
func (r *run) memory(path []term, name func(term) string) (sigma, mu []string) {
	var names []term
	bound := map[int64]term{}
	for _, frame := range slices.Backward(path) {
		switch form, hole := holeOf(frame); {
		case form == inNew, form == inDeclare:
			names = append(names, frame.Items[1])
		case form == syntax.Put && hole == 2:
			bound[frame.Items[0].N] = frame.Items[1]
		}
	}
	if r.free {
		names = r.declared
	}
	for _, a := range names {
		site := r.sites[a.Code]
		if sigma = append(sigma, fmt.Sprintf("%s ~ %s", name(a), site.Type)); site.Form != syntax.New {
			bound[a.N] = *r.store.At(a)
		}
		if v := bound[a.N]; v != nil {
			mu = append(mu, name(a)+" = "+r.showValue(v))
		}
	}
	return sigma, mu
}

// shownInferences is how many are given at the two ends of a long chain.
const shownInferences = 3

// conclusions shows each frame around a marked term, the outermost first, with dots for the
// frames in between. An empty text stands for those that are left out.
func (p *printer) conclusions(t term, path []term) (texts, rules []string) {
	t = p.wrap(marked, 0, t)
	texts, rules = []string{p.text(t, openLevel, -1)}, []string{""}
	for k, frame := range path {
		if k < shownInferences || k >= len(path)-shownInferences || len(path) == 2*shownInferences+1 {
			texts, rules = append(texts, p.text(p.fill(frame, t), openLevel, -1)), append(rules, p.ruleOf(frame))
		} else if k == shownInferences {
			texts, rules = append(texts, ""), append(rules, "")
		}
		if k == 0 {
			t = p.wrap(omitted, 0, t)
		}
	}
	slices.Reverse(texts)
	slices.Reverse(rules)
	return texts, rules
}

func (p *program) ruleOf(frame term) string {
	if form, hole := holeOf(frame); form == syntax.Parallel {
		return [...]string{"left", "right"}[hole]
	}
	return p.searchRule(frame)
}

// explain starts the record of a side's next transition. The function completes it, given
// what the axiom has given.
func (r *run) explain(i int, step semantics.Step) func(result term) semantics.SmallStep {
	p := r.printer(inferenceRoom)
	redex, path := p.path(i)
	small := semantics.SmallStep{Actor: step.Actor, Span: step.Span, Term: r.showTerm(termRoom, func(j int) bool { return j == i })}
	for _, frame := range slices.Backward(path) {
		small.Rules = append(small.Rules, p.ruleOf(frame))
	}
	small.Rules = append(small.Rules, step.Rule)
	small.Sigma, small.Mu = r.memory(path, r.nameOf)
	from, rules := p.conclusions(redex, path)
	rules[len(rules)-1], from[len(from)-1] = step.Rule, r.showPart(redex)
	return func(result term) semantics.SmallStep {
		to, _ := p.conclusions(result, path)
		to[len(to)-1] = r.showPart(result)
		for k, rule := range rules {
			small.Inferences = append(small.Inferences, semantics.Inference{Rule: rule, From: from[k], To: to[k]})
		}
		for _, a := range r.accesses {
			if a.old != nil {
				small.Writes = append(small.Writes, r.nameOf(a.cell)+" = "+r.showValue(a.value))
			}
		}
		return small
	}
}

func (r *run) showPart(t term) string {
	return semantics.MarkStart + r.printer(termRoom).text(t, openLevel, -1) + semantics.MarkEnd
}

// facts shows the term with all that can move marked, and Σ and μ at the leftmost of that.
func (r *run) facts() []semantics.Entry {
	first := 0
	if len(r.ready) > 0 {
		first = r.ready[0]
	}
	_, path := r.printer(termRoom).path(first)
	sigma, mu := r.memory(path, r.label)
	list := func(items []string) string {
		const most = 40
		if len(items) > most {
			items = append([]string{"…"}, items[len(items)-most:]...)
		}
		return cmp.Or(strings.Join(items, ", "), "∅")
	}
	return []semantics.Entry{
		{Key: "term", Value: r.showTerm(termRoom, func(i int) bool { return slices.Contains(r.ready, i) })},
		{Key: "Σ", Value: list(sigma)},
		{Key: "μ", Value: list(mu)},
	}
}
