package reference

import (
	"fmt"
	"slices"

	"rmlcheck/parse"
	"rmlcheck/parse/rml"
)

// A term is an expression in a uniform shape: operands, which are evaluated left
// to right, and arms, of which the operation may then enter one.
type term struct {
	id       int
	op       rml.Op
	at       parse.Span
	name     string // of a variable, or of a recursive function
	constant value
	operands []*term
	arms     []arm
	call     *term // for ">>=" and "spawn": the call that they put off
	// live[i] lists the variables still needed once i operands are values.
	live [][]string
}

type arm struct {
	pattern *rml.Pattern // nil binds nothing
	body    *term
}

// marker returns a term that is not in the program, and takes one value.
func marker(op rml.Op, id int) *term {
	return &term{id: id, op: op, operands: []*term{nil}, live: [][]string{nil, nil}}
}

type translator struct{ terms int }

// program nests the definitions as local ones.
func (tr *translator) program(p *rml.Program) *term {
	rest := tr.constant(unit{})
	for _, b := range slices.Backward(p.Defs) {
		rest = tr.let(b, rest)
	}
	return rest
}

func (tr *translator) finish(t *term) *term {
	tr.terms++
	t.id = tr.terms
	var live []string
	if t.op == "variable" {
		live = []string{t.name}
	}
	for _, a := range t.arms {
		for _, name := range a.body.live[0] {
			if !binds(a.pattern, name) && (t.op != "fun" || name != t.name) {
				live = append(live, name)
			}
		}
	}
	t.live = make([][]string, len(t.operands)+1)
	for i := len(t.operands); i >= 0; i-- {
		if i < len(t.operands) {
			live = slices.Concat(live, t.operands[i].live[0])
		}
		slices.Sort(live)
		live = slices.Compact(live)
		t.live[i] = live
	}
	return t
}

func binds(p *rml.Pattern, name string) bool {
	return p != nil && (p.Kind == rml.PatName && p.Name == name ||
		slices.ContainsFunc(p.Items, func(item *rml.Pattern) bool { return binds(item, name) }))
}

func (tr *translator) constant(v value) *term { return tr.finish(&term{op: "constant", constant: v}) }

func (tr *translator) operation(op rml.Op, at parse.Span, operands []*term, arms ...arm) *term {
	t := &term{op: op, at: at, operands: operands, arms: arms}
	if op == ">>=" || op == "spawn" {
		t.call = tr.operation("call", at, []*term{tr.constant(unit{}), tr.constant(unit{})})
	}
	return tr.finish(t)
}

func (tr *translator) function(self string, parameter *rml.Pattern, body rml.Expr) *term {
	return tr.finish(&term{op: "fun", name: self, arms: []arm{{parameter, tr.term(body)}}})
}

// let is a match with one arm. The semantics does not say where its failure is.
func (tr *translator) let(b *rml.Binding, body *term) *term {
	var bound *term
	switch f, isFun := b.Value.(*rml.Fun); {
	case !b.Rec:
		bound = tr.term(b.Value)
	case isFun:
		bound = tr.function(b.Pattern.Name, f.Param, f.Body)
	default:
		bound = tr.operation("fail", parse.Span{}, nil)
	}
	return tr.operation("match", parse.Span{}, []*term{bound}, arm{b.Pattern, body})
}

func (tr *translator) all(exprs ...rml.Expr) []*term {
	terms := make([]*term, len(exprs))
	for i, e := range exprs {
		terms[i] = tr.term(e)
	}
	return terms
}

func (tr *translator) term(e rml.Expr) *term {
	at := e.Extent()
	switch e := e.(type) {
	case *rml.Unit, *rml.Int, *rml.Bool, *rml.String:
		return tr.constant(literal(e))
	case *rml.Self:
		return tr.operation("self", at, nil)
	case *rml.Var:
		return tr.finish(&term{op: "variable", name: e.Name})
	case *rml.Pair:
		return tr.operation("pair", at, tr.all(e.Left, e.Right))
	case *rml.List:
		return tr.operation("list", at, tr.all(e.Items...))
	case *rml.Unary:
		return tr.operation(e.Op, at, tr.all(e.Operand))
	case *rml.Binary:
		return tr.binary(e)
	case *rml.Apply:
		t := tr.term(e.Func)
		for _, argument := range e.Args {
			t = tr.operation("call", at, []*term{t, tr.term(argument)})
		}
		return t
	case *rml.Fun:
		return tr.function("", e.Param, e.Body)
	case *rml.If:
		return tr.operation("if", parse.Span{}, tr.all(e.Cond), arm{body: tr.term(e.Then)}, arm{body: tr.term(e.Else)})
	case *rml.Let:
		return tr.let(e.Binding, tr.term(e.Body))
	case *rml.Await:
		return tr.operation(">>=", at, []*term{tr.term(e.Promise), tr.function("", e.Pattern, e.Body)})
	case *rml.Match:
		arms := make([]arm, len(e.Arms))
		for i, a := range e.Arms {
			arms[i] = arm{a.Pattern, tr.term(a.Body)}
		}
		return tr.operation("match", at, tr.all(e.Subject), arms...)
	default:
		panic(fmt.Sprintf("unknown expression %T", e))
	}
}

func (tr *translator) binary(e *rml.Binary) *term {
	left, right := tr.term(e.Left), tr.term(e.Right)
	switch e.Op {
	case "|>":
		return tr.operation("call", e.Span, []*term{right, left})
	case ";":
		return tr.operation("match", e.OpSpan, []*term{left}, arm{body: right})
	case "&&":
		return tr.operation("if", e.OpSpan, []*term{left}, arm{body: right}, arm{body: tr.constant(false)})
	case "||":
		return tr.operation("if", e.OpSpan, []*term{left}, arm{body: tr.constant(true)}, arm{body: right})
	default:
		return tr.operation(e.Op, e.OpSpan, []*term{left, right})
	}
}
