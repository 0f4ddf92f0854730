package aeff_test

// The rewriter is the semantics as it is written down: terms, substitution, and
// each of the 13 rules wherever it applies. It shares no code with the machine.
// It knows the part of the language that the generator uses.

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	syntax "rmlcheck/parse/aeff"
)

// An expr is a value, a computation or a process.
//
//	values        atom:text  var:x  tuple(V…)  fulfilled(V)  fun:x(M)  again:op(body)  ref:name  primitive:name
//	computations  return(V)  let:x(M, N)  apply(V, W)  if(V, M, N)  match(V, (V, M)…)  await(V)  promise:op(body, V)
//	              signal:op(V, M)  spawn(N, M)  handler:op(body, V, var:p, M)  interrupt:op(V, M)
//	processes     run:name(M)  par(P, Q)  signal:op(V, P)  interrupt:op(V, P)
//
// The body of a handler is fun:x(fun:r(fun:s(M))), opened all at once.
type expr struct {
	tag, name string
	kids      []*expr
	key       string
}

func mk(tag, name string, kids ...*expr) *expr {
	keys := make([]string, len(kids))
	for i, kid := range kids {
		keys[i] = kid.key
	}
	return &expr{tag, name, kids, tag[:2] + tag[len(tag)-1:] + name + "(" + strings.Join(keys, "") + ")"}
}

func (e *expr) with(i int, kid *expr) *expr {
	kids := slices.Clone(e.kids)
	kids[i] = kid
	return mk(e.tag, e.name, kids...)
}

// inside is what a wrapper or an interrupt holds, and around replaces that.
func (e *expr) inside() *expr        { return e.kids[len(e.kids)-1] }
func (e *expr) around(m *expr) *expr { return e.with(len(e.kids)-1, m) }

func (e *expr) isWrapper() bool { return e.tag == "signal" || e.tag == "spawn" || e.tag == "handler" }

func atom(v any) *expr  { return mk("atom", fmt.Sprint(v)) }
func ret(v *expr) *expr { return mk("return", "", v) }

// substitute needs no renaming: the only free variables are promises, whose names are unique.
func (e *expr) substitute(x string, v *expr) *expr {
	if e.tag == "var" && e.name == x {
		return v
	}
	if e.tag == "fun" && e.name == x || !strings.Contains(e.key, x) {
		return e
	}
	kids := slices.Clone(e.kids)
	for i, kid := range kids {
		if e.tag != "let" || e.name != x || i == 0 {
			kids[i] = kid.substitute(x, v)
		}
	}
	return mk(e.tag, e.name, kids...)
}

func (e *expr) open(args ...*expr) *expr {
	for _, arg := range args {
		e = e.kids[0].substitute(e.name, arg)
	}
	return e
}

type translator struct {
	names map[*syntax.Var]string
	count int
}

func (tr *translator) name(v *syntax.Var) string {
	if v == nil || tr.names[v] == "" {
		tr.count++
		tr.names[v] = fmt.Sprintf("#%d.", tr.count)
	}
	return tr.names[v]
}

// values evaluates terms from left to right, and then goes on.
func (tr *translator) values(terms []*syntax.Term, then func([]*expr) *expr, done ...*expr) *expr {
	if len(terms) == 0 {
		return then(done)
	}
	m := tr.translate(terms[0])
	if m.tag == "return" {
		return tr.values(terms[1:], then, append(done, m.kids[0])...)
	}
	x := tr.name(nil)
	return mk("let", x, m, tr.values(terms[1:], then, append(done, mk("var", x))...))
}

func (tr *translator) translate(t *syntax.Term) *expr {
	switch t.Form {
	case syntax.Variable:
		if t.Var.Primitive {
			return ret(mk("primitive", t.Var.Name))
		}
		return ret(mk("var", tr.name(t.Var)))
	case syntax.Annotated:
		return tr.translate(t.Args[0])
	case syntax.Constant:
		return ret(atom(t.Literal))
	case syntax.Fun:
		return ret(mk("fun", tr.name(t.Arms[0].Pattern.Var), tr.translate(t.Arms[0].Body)))
	case syntax.Block:
		m := tr.translate(t.Args[0])
		for _, b := range slices.Backward(t.Arms) {
			m = mk("let", tr.name(b.Pattern.Var), tr.translate(b.Body), m)
		}
		return m
	case syntax.Spawn:
		return mk("spawn", "", tr.translate(t.Args[0]), ret(atom("()")))
	case syntax.If:
		return tr.values(t.Args[:1], func(v []*expr) *expr {
			return mk("if", "", v[0], tr.translate(t.Args[1]), tr.translate(t.Args[2]))
		})
	}
	return tr.values(t.Args, func(v []*expr) *expr { return tr.combine(t, v) })
}

func (tr *translator) combine(t *syntax.Term, v []*expr) *expr {
	switch t.Form {
	case syntax.Tuple:
		if len(v) == 0 {
			return ret(atom("()"))
		}
		return ret(mk("tuple", "", v...))
	case syntax.Fulfilled:
		return ret(mk("fulfilled", "", v...))
	case syntax.Apply:
		return mk("apply", "", v...)
	case syntax.Await:
		return mk("await", "", v...)
	case syntax.Send:
		return mk("signal", t.Operation.Name, v[0], ret(atom("()")))
	case syntax.Match:
		for _, a := range t.Arms {
			v = append(v, atom(a.Pattern.Literal), tr.translate(a.Body))
		}
		return mk("match", "", v...)
	case syntax.Promise:
		body := tr.translate(t.Arms[0].Body)
		for _, p := range slices.Backward(t.Arms[0].Pattern.Args) {
			body = mk("fun", tr.name(p.Var), body)
		}
		return mk("promise", t.Operation.Name, body, v[0])
	}
	panic(fmt.Sprintf("the rewriter does not know %q", t.Span.Text()))
}

// A world is a process, its refs, and how many names each run has made.
type world struct {
	process *expr
	refs    map[string]*expr
	made    map[string]int
}

func (w world) key() string {
	key := w.process.key
	for _, name := range slices.Sorted(maps.Keys(w.refs)) {
		key += name + w.refs[name].key
	}
	return key
}

// A rewrite is one application of a rule.
type rewrite struct {
	to     *expr // nil if it aborts
	rule   int
	choice bool   // it is a use of a ref
	maker  string // the run that made a name
	ref    string
	value  *expr // written to ref
}

func (w world) fresh(run string) string { return fmt.Sprintf("@%s/%d.", run, w.made[run]) }

// rewrites lists every rule application in e, which is part of the given run.
func (w world) rewrites(e *expr, run string) (all []rewrite) {
	under := func(i int) {
		for _, r := range w.rewrites(e.kids[i], run) {
			if r.to != nil {
				r.to = e.with(i, r.to)
			}
			all = append(all, r)
		}
	}
	by := func(rule int, to *expr) { all = append(all, rewrite{to: to, rule: rule}) }
	switch e.tag {
	case "let":
		if m := e.kids[0]; m.tag == "return" {
			by(1, e.kids[1].substitute(e.name, m.kids[0]))
		} else if m.isWrapper() {
			by(2, m.around(e.with(0, m.inside())))
		}
		under(0)
	case "signal", "spawn", "handler":
		if m := e.inside(); e.tag == "handler" && (m.tag == "signal" || m.tag == "spawn") {
			by(3, m.around(e.around(m.inside())))
		}
		under(len(e.kids) - 1)
	case "interrupt":
		if rule, to := interrupted(e); to != nil {
			by(rule, to)
		}
		under(1)
	case "run":
		run = e.name
		if m := e.kids[0]; m.tag == "signal" {
			by(7, m.around(e.around(m.inside())))
		} else if m.tag == "spawn" {
			to := mk("par", "", mk("run", w.fresh(run), m.kids[0]), e.around(m.inside()))
			all = append(all, rewrite{to: to, rule: 8, maker: run})
		}
		under(0)
	case "par":
		for i, p := range e.kids {
			if p.tag == "signal" {
				by(9, p.around(e.with(i, p.inside()).with(1-i, mk("interrupt", p.name, p.kids[0], e.kids[1-i]))))
			}
			under(i)
		}
	default:
		return w.reduce(e, run)
	}
	return all
}

func interrupted(e *expr) (rule int, to *expr) {
	switch m := e.inside(); {
	case m.tag == "return":
		return 4, m
	case m.tag == "handler" && m.name == e.name:
		body := m.kids[0].open(e.kids[0], mk("again", m.name, m.kids[0]), m.kids[1])
		return 6, mk("let", m.kids[2].name, body, e.around(m.inside()))
	case m.isWrapper(): // for a process, this is rule 12
		return 5, m.around(e.around(m.inside()))
	case m.tag == "run":
		return 10, m.around(e.around(m.inside()))
	case m.tag == "par":
		return 11, mk("par", "", e.around(m.kids[0]), e.around(m.kids[1]))
	}
	return 0, nil
}

// reduce is rule 1.
func (w world) reduce(e *expr, run string) []rewrite {
	to := func(m *expr) []rewrite { return []rewrite{{to: m, rule: 1}} }
	switch v := e.kids[0]; {
	case e.tag == "promise":
		p := mk("var", w.fresh(run))
		return []rewrite{{to: mk("handler", e.name, v, e.kids[1], p, ret(p)), rule: 1, maker: run}}
	case e.tag == "await" && v.tag == "fulfilled":
		return to(ret(v.kids[0]))
	case e.tag == "if" && v.name == "true":
		return to(e.kids[1])
	case e.tag == "if":
		return to(e.kids[2])
	case e.tag == "match":
		for i := 1; i < len(e.kids); i += 2 {
			if e.kids[i].key == v.key {
				return to(e.kids[i+1])
			}
		}
	case e.tag == "apply" && v.tag == "fun":
		return to(v.open(e.kids[1]))
	case e.tag == "apply" && v.tag == "again":
		return to(mk("promise", v.name, v.kids[0], e.kids[1]))
	case e.tag == "apply":
		return []rewrite{w.builtin(v.name, e.kids[1], run)}
	}
	return nil
}

func (w world) builtin(name string, v *expr, run string) rewrite {
	switch name {
	case "ref":
		return rewrite{to: ret(mk("ref", w.fresh(run))), rule: 1, maker: run, ref: w.fresh(run), value: v}
	case "!":
		return rewrite{to: ret(w.refs[v.name]), rule: 1, choice: true}
	case ":=":
		return rewrite{to: ret(atom("()")), rule: 1, choice: true, ref: v.kids[0].name, value: v.kids[1]}
	}
	a, _ := strconv.Atoi(v.kids[0].name)
	b, _ := strconv.Atoi(v.kids[1].name)
	results := map[string]any{"+": a + b, "=": a == b, "<": a < b}
	if b != 0 {
		results["/"] = a / b
	}
	if results[name] == nil {
		return rewrite{rule: 1, choice: true}
	}
	return rewrite{to: ret(atom(results[name])), rule: 1}
}

func (w world) after(r rewrite) world {
	w.process = r.to
	if r.maker != "" {
		w.made = maps.Clone(w.made)
		w.made[r.maker]++
	}
	if r.ref != "" {
		w.refs = maps.Clone(w.refs)
		w.refs[r.ref] = r.value
	}
	return w
}

func (e *expr) show() string {
	switch e.tag {
	case "atom":
		return e.name
	case "fulfilled":
		return "⟨" + e.kids[0].show() + "⟩"
	case "var":
		return "<promise>"
	}
	return "<fun>"
}

func (e *expr) results() []string {
	switch e.tag {
	case "par":
		return append(e.kids[0].results(), e.kids[1].results()...)
	case "return":
		return []string{"return " + e.kids[0].show()}
	case "await":
		return []string{"blocked"}
	case "match":
		return []string{"match-failure"}
	case "let":
		return e.kids[0].results()
	}
	return e.inside().results()
}

// A rewriter finds the outcomes of a program whose runs all end.
type rewriter struct {
	// hasty takes rules 1, 2, 4, 5, 7 and 10 to 12 at once, to reach larger programs.
	hasty  bool
	budget int
	known  map[string]outcomes
}

// rewriteAll returns nil if the program has more than budget states.
func rewriteAll(p *syntax.Program, hasty bool, budget int) outcomes {
	tr := &translator{names: map[*syntax.Var]string{}}
	var process *expr
	for i, t := range slices.Backward(p.Runs) {
		if run := mk("run", strconv.Itoa(i), tr.translate(t)); process == nil {
			process = run
		} else {
			process = mk("par", "", run, process)
		}
	}
	r := &rewriter{hasty, budget, map[string]outcomes{}}
	if found := r.outcomes(world{process, map[string]*expr{}, map[string]int{}}); r.budget >= 0 {
		return found
	}
	return nil
}

func (r *rewriter) outcomes(w world) outcomes {
	key := w.key()
	if found, ok := r.known[key]; ok {
		return found
	}
	if r.budget--; r.budget < 0 {
		return nil
	}
	found, rewrites := outcomes{}, w.rewrites(w.process, "")
	if i := slices.IndexFunc(rewrites, func(step rewrite) bool {
		return !step.choice && !slices.Contains([]int{3, 6, 8, 9}, step.rule)
	}); r.hasty && i >= 0 {
		found = r.outcomes(w.after(rewrites[i]))
		r.known[key] = found
		return found
	}
	if p := w.process; p.tag == "signal" { // rule 13
		found.add("↑ "+p.name+" "+p.kids[0].show()+"\n", r.outcomes(w.after(rewrite{to: p.inside()})))
	} else if len(rewrites) == 0 {
		found[endOf(p.results())] = true
	}
	for _, step := range rewrites {
		if step.to == nil {
			found[aborts] = true
		} else {
			found.add("", r.outcomes(w.after(step)))
		}
	}
	r.known[key] = found
	return found
}
