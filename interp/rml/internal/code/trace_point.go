package code

// A derivation is recorded by running a rewritten program on the ordinary
// machine. The rewriting puts tracePoints round each expression and after each
// pattern, and splits calls so that each takes one argument. It adds no action,
// so every schedule means what it did.
//
// An expression whose value is that of its parent (a branch, a body) reports
// only its start, and ends with the parent; so tail calls stay tail calls. The
// hidden variable envName numbers the environment, and closures capture it like
// any other.

import (
	"context"
	"fmt"
	"slices"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// MaxProofDepth is the deepest level of a derivation that can be shown.
const MaxProofDepth = 1000

// maxProbes bounds the rewritten program, which is several times the size of
// the plain one. An expression takes about two.
const maxProbes = 200_000

// These are not names that a program can spell.
const (
	envName      = "%env"
	argumentName = "%argument"
)

// A TracePointKind says what a Trace instruction reports, and what it must give.
type TracePointKind uint8

// The kinds of trace point.
const (
	Enter     TracePointKind = iota // gets the environment's number
	EnterLast                       // the same, and no Leave will follow
	Leave                           // gets and gives the expression's value
	Argument                        // gets the argument of the function that starts
	Matched                         // gets (environment, values of Names); gives the new environment
	Recursive                       // gets the environment; gives the one with the function Names[0]
)

// A TracePoint describes one Trace instruction.
type TracePoint struct {
	Kind    TracePointKind
	Expr    syntax.Expr     // for Enter and EnterLast
	Pattern *syntax.Pattern // for Matched
	Names   []string
}

// A traced is an expression that hands its operand to a trace point.
type traced struct {
	syntax.Node
	index    int32
	operand  syntax.Expr
	original syntax.Expr // for Leave
}

// CompileProbed is Compile for a run whose derivation is recorded. The operand
// C of each Trace instruction is an index into the tracePoints.
func CompileProbed(ctx context.Context, source *syntax.Program, options Options) (*Program, []TracePoint, error) {
	r := rewriter{plain: newCompiler(ctx, source)}
	rewritten := *source
	rewritten.Defs = []*syntax.Binding{define(syntax.Node{}, envName, &syntax.Int{})}
	for _, def := range source.Defs {
		rewritten.Defs = append(rewritten.Defs, r.binding(def)...)
		if r.tooLong || len(r.tracePoints) > maxProbes {
			return nil, nil, &parse.Error{
				Kind: parse.SyntaxError, Span: def.Span,
				Message: fmt.Sprintf("the program is too long to derive: the limit is about %d expressions", maxProbes/2),
			}
		}
	}
	compiled, err := Compile(ctx, &rewritten, options)
	return compiled, r.tracePoints, err
}

type rewriter struct {
	tracePoints []TracePoint
	depth       int
	tooLong     bool      // a part was left as it is
	plain       *compiler // to ask how the program would be compiled as it stands
}

func nodeOf(e syntax.Expr) syntax.Node { return syntax.Node{Span: e.Extent()} }

func (r *rewriter) tracePoint(at syntax.Node, p TracePoint, operand syntax.Expr) *traced {
	r.tracePoints = append(r.tracePoints, p)
	return &traced{Node: at, index: int32(len(r.tracePoints) - 1), operand: operand}
}

// define binds a name, or nothing if it is empty.
func define(at syntax.Node, name string, value syntax.Expr) *syntax.Binding {
	pattern := &syntax.Pattern{Span: at.Span}
	if name != "" {
		pattern.Kind, pattern.Name = syntax.PatName, name
	}
	return &syntax.Binding{Span: at.Span, Pattern: pattern, Value: value}
}

func within(body syntax.Expr, bindings ...*syntax.Binding) syntax.Expr {
	for _, b := range slices.Backward(bindings) {
		body = &syntax.Let{Node: nodeOf(body), Binding: b, Body: body}
	}
	return body
}

func (r *rewriter) enter(kind TracePointKind, e syntax.Expr) *syntax.Binding {
	at := nodeOf(e)
	return define(at, "", r.tracePoint(at, TracePoint{Kind: kind, Expr: e}, &syntax.Var{Node: at, Name: envName}))
}

// premise rewrites an expression whose value its parent goes on to use.
func (r *rewriter) premise(e syntax.Expr) syntax.Expr {
	if n, ok := e.(*noted); ok {
		return &noted{r.premise(n.Expr), n.part, n.conjunct}
	}
	leave := r.tracePoint(nodeOf(e), TracePoint{Kind: Leave}, within(r.form(e), r.enter(Enter, e)))
	leave.original = e
	return leave
}

// last rewrites an expression whose value is its parent's.
func (r *rewriter) last(e syntax.Expr) syntax.Expr {
	if n, ok := e.(*noted); ok {
		return &noted{r.last(n.Expr), n.part, n.conjunct}
	}
	return within(r.form(e), r.enter(EnterLast, e))
}

// matched returns the binding that follows a match of p.
func (r *rewriter) matched(p *syntax.Pattern) *syntax.Binding {
	at := syntax.Node{Span: p.Span}
	names, values := namesOf(p)
	operand := &syntax.Pair{Node: at, Left: &syntax.Var{Node: at, Name: envName}, Right: values}
	return define(at, envName, r.tracePoint(at, TracePoint{Kind: Matched, Pattern: p, Names: names}, operand))
}

// namesOf returns the names that p binds, each where it last occurs, and an
// expression for the list of their values.
func namesOf(p *syntax.Pattern) ([]string, *syntax.List) {
	count := map[string]int{}
	eachName(p, func(name string) { count[name]++ })
	var names []string
	values := &syntax.List{Node: syntax.Node{Span: p.Span}}
	eachName(p, func(name string) {
		if count[name]--; count[name] == 0 {
			names, values.Items = append(names, name), append(values.Items, &syntax.Var{Node: values.Node, Name: name})
		}
	})
	return names, values
}

// binding keeps a named fun directly under its name, which the machine shows.
func (r *rewriter) binding(b *syntax.Binding) []*syntax.Binding {
	at, name := syntax.Node{Span: b.Span}, b.Pattern.Name
	fun, isFun := b.Value.(*syntax.Fun)
	rewritten := *b
	switch {
	case b.Rec && !isFun:
		return []*syntax.Binding{b}
	case b.Rec:
		rewritten.Value = r.fun(fun, name)
		extend := r.tracePoint(at, TracePoint{Kind: Recursive, Names: []string{name}}, &syntax.Var{Node: at, Name: envName})
		return []*syntax.Binding{define(at, envName, extend), &rewritten}
	case isFun && b.Pattern.Kind == syntax.PatName:
		rewritten.Value = r.fun(fun, name)
		leave := r.tracePoint(at, TracePoint{Kind: Leave}, &syntax.Var{Node: at, Name: name})
		return []*syntax.Binding{r.enter(Enter, fun), &rewritten, define(at, "", leave), r.matched(b.Pattern)}
	default:
		rewritten.Value = r.premise(b.Value)
		return []*syntax.Binding{&rewritten, r.matched(b.Pattern)}
	}
}

// fun rewrites a function that has that name, if any. The inner funs that the
// compiler would have joined to it keep its name.
func (r *rewriter) fun(e *syntax.Fun, name string) *syntax.Fun {
	var body syntax.Expr
	if inner, ok := e.Body.(*syntax.Fun); ok && name != "" && r.plain.alwaysMatches(e.Param) {
		named := &syntax.Var{Node: inner.Node, Name: name}
		body = within(named, r.enter(EnterLast, inner), define(inner.Node, name, r.fun(inner, name)))
	} else {
		body = r.last(e.Body)
	}
	rewritten := &syntax.Fun{Node: e.Node}
	rewritten.Param, rewritten.Body = r.function(e.Param, body)
	return rewritten
}

// function returns the parameter and body that stand for p and a rewritten
// body. It reports the argument before p can fail to match it.
func (r *rewriter) function(p *syntax.Pattern, body syntax.Expr) (*syntax.Pattern, syntax.Expr) {
	at := syntax.Node{Span: p.Span}
	argument := &syntax.Var{Node: at, Name: argumentName}
	report := define(at, "", r.tracePoint(at, TracePoint{Kind: Argument}, argument))
	match := &syntax.Binding{Span: p.Span, Pattern: p, Value: argument}
	return define(at, argumentName, nil).Pattern, within(body, report, match, r.matched(p))
}

// form rewrites the parts of e.
func (r *rewriter) form(e syntax.Expr) (rewritten syntax.Expr) {
	r.depth++
	defer func() { r.depth-- }()
	switch {
	case len(r.tracePoints)+r.depth > maxProbes:
		r.tooLong = true
		return e
	case r.depth%levelsPerStack == 0:
		onFreshStack(func() { rewritten = r.parts(e) })
		return rewritten
	}
	return r.parts(e)
}

func (r *rewriter) parts(e syntax.Expr) syntax.Expr {
	switch e := e.(type) {
	case *syntax.Pair:
		return &syntax.Pair{Node: e.Node, Left: r.premise(e.Left), Right: r.premise(e.Right)}
	case *syntax.List:
		return r.list(e, 0)
	case *syntax.Unary:
		return &syntax.Unary{Node: e.Node, Op: e.Op, Operand: r.premise(e.Operand)}
	case *syntax.Binary:
		return r.binary(e)
	case *syntax.Apply:
		return r.apply(e)
	case *syntax.Fun:
		return r.fun(e, "")
	case *syntax.If:
		return &syntax.If{Node: e.Node, Cond: r.premise(e.Cond), Then: r.last(e.Then), Else: r.last(e.Else)}
	case *syntax.Let:
		return within(r.last(e.Body), r.binding(e.Binding)...)
	case *syntax.Await:
		param, body := r.function(e.Pattern, r.last(e.Body))
		return &syntax.Await{Node: e.Node, Pattern: param, Promise: r.premise(e.Promise), Body: body}
	case *syntax.Match:
		arms := make([]syntax.Arm, len(e.Arms))
		for i, arm := range e.Arms {
			arms[i] = syntax.Arm{Pattern: arm.Pattern, Body: within(r.last(arm.Body), r.matched(arm.Pattern))}
		}
		return &syntax.Match{Node: e.Node, Subject: r.premise(e.Subject), Arms: arms}
	default:
		return e
	}
}

func (r *rewriter) binary(e *syntax.Binary) syntax.Expr {
	rewritten := *e
	switch e.Op {
	case "|>":
		return r.last(&syntax.Apply{Node: e.Node, Func: e.Right, Args: []syntax.Expr{e.Left}})
	case ";", "&&", "||":
		rewritten.Left, rewritten.Right = r.premise(e.Left), r.last(e.Right)
	default:
		rewritten.Left, rewritten.Right = r.premise(e.Left), r.premise(e.Right)
	}
	return &rewritten
}

// apply treats f a b as (f a) b.
func (r *rewriter) apply(e *syntax.Apply) syntax.Expr {
	function, last := e.Func, len(e.Args)-1
	if last > 0 {
		function = &syntax.Apply{Node: e.Node, Func: e.Func, Args: e.Args[:last]}
	}
	argument := e.Args[last]
	if name, ok := function.(*syntax.Var); ok && name.Name == "assert" { // which the compiler will no longer see
		argument = withNotes(argument)
	}
	return &syntax.Apply{Node: e.Node, Func: r.premise(function), Args: []syntax.Expr{r.premise(argument)}}
}

// list treats [a; b] as a :: [b], as far as that could be shown.
func (r *rewriter) list(e *syntax.List, level int) syntax.Expr {
	if len(e.Items) == 0 || level > MaxProofDepth {
		flat := &syntax.List{Node: e.Node}
		for _, item := range e.Items {
			if flat.Items = append(flat.Items, r.premise(item)); len(r.tracePoints) > maxProbes {
				break
			}
		}
		return flat
	}
	rest := &syntax.List{Node: e.Node, Items: e.Items[1:]}
	right := r.tracePoint(e.Node, TracePoint{Kind: Leave}, within(r.list(rest, level+1), r.enter(Enter, rest)))
	return &syntax.Binary{Node: e.Node, Op: "::", OpSpan: e.Span, Left: r.premise(e.Items[0]), Right: right}
}
