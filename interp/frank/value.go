package frank

import (
	"strconv"
	"strings"

	"rmlcheck/interp/internal/node"
)

// A value is also any other piece of a configuration.
type value = *node.Node

// The kinds of value, beside node.Cell for a ref.
const (
	kindInt          = node.Own + iota // N
	kindChar                           // N
	kindData                           // Code: the constructor; Items: its arguments
	kindClosure                        // Code: the function; Items: what it captured
	kindCommand                        // Code: which
	kindContinuation                   // Items: frames, outermost first
	kindCaught                         // what <m> binds. Items: the outcome

	// An outcome is a value, or one of these.
	kindRequest      // Code: the command; N: its number; Items: the continuation, the arguments
	kindInterruption // Items: the continuation

	kindFrame // Code: the code; N: the part that is being evaluated; Items: the outcomes, the live variables
)

func isValue(outcome value) bool { return outcome.Kind < kindRequest }

// The constructors of the built-in types are the first of every program.
const (
	unitIndex = iota
	trueIndex
	falseIndex
	nilIndex
	consIndex
)

// Values that are made once.
var (
	unit       = node.New(kindData, unitIndex, 0)
	trueValue  = node.New(kindData, trueIndex, 0)
	falseValue = node.New(kindData, falseIndex, 0)
	empty      = node.New(kindData, nilIndex, 0)
	smallInts  = func() (ints [256]node.Node) {
		for i := range ints {
			ints[i] = node.Node{Kind: kindInt, N: int64(i)}
		}
		return ints
	}()
)

func newInt(n int64) value {
	if uint64(n) < uint64(len(smallInts)) {
		return &smallInts[n]
	}
	return node.New(kindInt, 0, n)
}

func newBool(b bool) value {
	if b {
		return trueValue
	}
	return falseValue
}

func newList(items []value) value {
	list := empty
	for i := len(items) - 1; i >= 0; i-- {
		list = node.New(kindData, consIndex, 0, items[i], list)
	}
	return list
}

func isCons(v value) bool { return v.Kind == kindData && v.Code == consIndex }

// maxResult is the most bytes of a result, and maxShown those of a value in a trace.
const maxResult, maxShown = 16 << 20, 60

// show prints a value, up to about a limit.
func (p *program) show(v value, limit int) string {
	// A piece is some text and then a value: an argument, or the rest of a list.
	type piece struct {
		text               string
		value              value
		isArgument, isRest bool
	}
	var out strings.Builder
	for todo := []piece{{value: v}}; len(todo) > 0; {
		if out.Len() > limit {
			return out.String() + "…"
		}
		next := todo[len(todo)-1]
		todo, v = todo[:len(todo)-1], next.value
		switch out.WriteString(next.text); {
		case v == nil:
		case next.isRest && isCons(v):
			todo = append(todo, piece{value: v.Items[1], isRest: true}, piece{text: ", ", value: v.Items[0]})
		case next.isRest:
			out.WriteByte(']')
		case isCons(v) && v.Items[0].Kind == kindChar:
			for out.WriteByte('"'); isCons(v) && out.Len() <= limit; v = v.Items[1] {
				out.WriteRune(rune(v.Items[0].N))
			}
			out.WriteByte('"')
		case v.Kind != kindData || len(v.Items) == 0:
			out.WriteString(p.showAtom(v))
		case next.isArgument:
			todo = append(todo, piece{text: ")"}, piece{text: "(", value: v})
		case isCons(v):
			todo = append(todo, piece{value: v.Items[1], isRest: true}, piece{text: "[", value: v.Items[0]})
		default:
			out.WriteString(p.tree.Constructors[v.Code].Name)
			for i := len(v.Items) - 1; i >= 0; i-- {
				todo = append(todo, piece{text: " ", value: v.Items[i], isArgument: true})
			}
		}
	}
	return out.String()
}

func (p *program) showAtom(v value) string {
	switch {
	case v.Kind == kindInt:
		return strconv.FormatInt(v.N, 10)
	case v.Kind == kindChar:
		return "'" + string(rune(v.N)) + "'"
	case v.Kind == node.Cell:
		return "<ref>"
	case v.Kind == kindRequest:
		return "<" + p.tree.Commands[v.Code].Name + " -> …>"
	case v.Kind != kindData:
		return "<fun>"
	case v.Code == nilIndex:
		return "[]"
	}
	return p.tree.Constructors[v.Code].Name
}
