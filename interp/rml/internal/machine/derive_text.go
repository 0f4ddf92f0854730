package machine

// How a derivation names rules, expressions and values.

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	syntax "rmlcheck/parse/rml"
)

// termLength is the most bytes of an expression, a pattern or a value in a judgement.
const termLength = 48

// ruleIf stands until the condition has a value.
const ruleIf = "E-If"

func ruleOfBranch(condition term.Value) string {
	switch condition.O {
	case term.True:
		return "E-If-True"
	case term.False:
		return "E-If-False"
	default:
		return ruleIf
	}
}

// ruleOf returns the course's name for the rule that evaluates e.
func ruleOf(e syntax.Expr) string {
	switch e := e.(type) {
	case *syntax.Var:
		return "E-Var"
	case *syntax.Fun:
		return "E-Fun"
	case *syntax.Self:
		return "E-Self"
	case *syntax.Pair:
		return "E-Pair"
	case *syntax.List:
		if len(e.Items) > 0 {
			return "E-Cons"
		}
	case *syntax.Unary:
		return ruleOfOperator(e.Op, "E-UOp")
	case *syntax.Binary:
		return ruleOfOperator(e.Op, "E-BOp")
	case *syntax.Apply:
		return "E-App"
	case *syntax.If:
		return ruleIf
	case *syntax.Let:
		if e.Binding.Rec {
			return "E-LetRec"
		}
		return "E-Let"
	case *syntax.Await:
		return "E-Await"
	case *syntax.Match:
		return "E-Match"
	}
	return "E-Value"
}

func ruleOfOperator(op syntax.Op, otherwise string) string {
	if rule, ok := map[syntax.Op]string{
		"ref": "E-Ref", "!": "E-Deref", ":=": "E-Assign", "::": "E-Cons", ";": "E-Sequence", "|>": "E-Pipe",
		"return": "E-Return", "recv": "E-Recv", "send": "E-Send", "spawn": "E-Spawn", ">>=": "E-Bind",
	}[op]; ok {
		return rule
	}
	return otherwise
}

// textOf writes the start of e on one line.
func textOf(e syntax.Expr) string { return shorten(string(appendExpr(nil, e))) }

// appendExpr copies the source, except for the forms that may have no text of
// their own, and for literals, which --set may have replaced.
func appendExpr(text []byte, e syntax.Expr) []byte {
	if len(text) > termLength {
		return text
	}
	switch e := e.(type) {
	case *syntax.Int:
		return strconv.AppendInt(text, e.Value, 10)
	case *syntax.Bool:
		return strconv.AppendBool(text, e.Value)
	case *syntax.String:
		return append(text, `"`+e.Value[:min(len(e.Value), termLength)]+`"`...)
	case *syntax.Fun:
		return appendExpr(append(text, "fun "+compact(e.Param.Span.Text())+" -> "...), e.Body)
	case *syntax.Apply:
		text = appendAtom(text, e.Func)
		for _, arg := range e.Args[:min(len(e.Args), termLength)] {
			text = appendAtom(append(text, ' '), code.Unnoted(arg))
		}
		return text
	case *syntax.List:
		text = append(text, '[')
		for i, item := range e.Items[:min(len(e.Items), termLength)] {
			if i > 0 {
				text = append(text, "; "...)
			}
			text = appendExpr(text, item)
		}
		return append(text, ']')
	default:
		return append(text, compact(e.Extent().Text())...)
	}
}

func appendAtom(text []byte, e syntax.Expr) []byte {
	switch e.(type) {
	case *syntax.Unit, *syntax.Self, *syntax.Int, *syntax.Bool, *syntax.String, *syntax.Var, *syntax.Pair, *syntax.List:
		return appendExpr(text, e)
	default:
		return append(appendExpr(append(text, '('), e), ')')
	}
}

// compact returns at least termLength bytes of source, if there are so many,
// with one blank for each run of blanks and comments.
func compact(source string) string {
	var text []byte
	quoted, comments := false, 0
	for i := 0; i < len(source) && len(text) <= termLength; i++ {
		switch rest := source[i:]; {
		case comments == 0 && (quoted || rest[0] == '"'):
			text, quoted = append(text, rest[0]), quoted != (rest[0] == '"')
			continue
		case strings.HasPrefix(rest, "/*"):
			comments, i = comments+1, i+1
		case comments > 0 && strings.HasPrefix(rest, "*/"):
			comments, i = comments-1, i+1
		case comments > 0:
		case strings.HasPrefix(rest, "//"):
			line, _, _ := strings.Cut(rest, "\n")
			i += len(line)
		case rest[0] > ' ':
			text = append(text, rest[0])
			continue
		}
		if len(text) > 0 && text[len(text)-1] != ' ' {
			text = append(text, ' ')
		}
	}
	return string(text)
}

func shorten(text string) string {
	if len(text) <= termLength {
		return text
	}
	end := termLength - len("...")
	for back := 1; back < utf8.UTFMax && !utf8.RuneStart(text[end]); back++ {
		end--
	}
	return text[:end] + "..."
}

func functionText(name string) string {
	if name == "" {
		return "<function>"
	}
	return "<function " + name + ">"
}

// show writes a value with its refs, promises, robots and functions told apart.
func (d *Deriver) show(v term.Value) string {
	return shorten(term.Show(v, func(leaf *term.Object) string {
		switch leaf.Kind {
		case term.KindRef:
			return fmt.Sprintf("<ref %d>", 1+numberIn(&d.numbers.refs, leaf.Extra))
		case term.KindPromise:
			return fmt.Sprintf("<promise %d>", 1+numberIn(&d.numbers.promises, leaf.Extra))
		case term.KindResolved:
			return fmt.Sprintf("<promise %d>", 1+numberIn(&d.numbers.promises, leaf))
		case term.KindHandle:
			return "<" + show(term.Of(leaf)) + ">"
		case term.KindClosure:
			return functionText(d.config.Program.Functions[leaf.Code].Name)
		case term.KindBuiltin:
			return functionText(code.Builtin(leaf.Code).String())
		default:
			return ""
		}
	}))
}

// A numbering numbers things in the order in which they are first shown.
type numbering struct{ refs, promises, environments map[any]int }

func (n *numbering) environment(env int64) int { return numberIn(&n.environments, env) }

func numberIn(numbers *map[any]int, thing any) int {
	if *numbers == nil {
		*numbers = map[any]int{}
	}
	if _, ok := (*numbers)[thing]; !ok {
		(*numbers)[thing] = len(*numbers)
	}
	return (*numbers)[thing]
}
