package reference

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"rmlcheck/parse/rml"
)

// A value is an int64, a bool, a string or one of the types below. None changes.
type value any

type (
	unit      struct{}
	empty     struct{}
	pair      struct{ left, right value }
	cons      struct{ head, tail value }
	builtin   string
	handle    string // the robot's name
	refID     int
	promiseID int
	closure   struct {
		fun *term
		env *env
	}
)

type env struct {
	name  string
	value value
	outer *env
}

// lookup relies on the type checker: a name that nothing binds is a built-in.
func (e *env) lookup(name string) value {
	for ; e != nil; e = e.outer {
		if e.name == name {
			return e.value
		}
	}
	return builtin(name)
}

func literal(e rml.Expr) value {
	switch e := e.(type) {
	case *rml.Int:
		return e.Value
	case *rml.Bool:
		return e.Value
	case *rml.String:
		return e.Value
	default:
		return unit{}
	}
}

func match(p *rml.Pattern, v value, e *env) (*env, bool) {
	if p == nil {
		return e, true
	}
	both := func(left, right value) (*env, bool) {
		if e, ok := match(p.Items[0], left, e); ok {
			return match(p.Items[1], right, e)
		}
		return nil, false
	}
	switch p.Kind {
	case rml.PatAny:
		return e, true
	case rml.PatName:
		return &env{p.Name, v, e}, true
	case rml.PatLiteral:
		return e, v == literal(p.Literal)
	case rml.PatPair:
		if v, ok := v.(*pair); ok {
			return both(v.left, v.right)
		}
	case rml.PatCons:
		if v, ok := v.(*cons); ok {
			return both(v.head, v.tail)
		}
	case rml.PatList:
		for _, item := range p.Items {
			cell, ok := v.(*cons)
			if ok {
				e, ok = match(item, cell.head, e)
			}
			if !ok {
				return nil, false
			}
			v = cell.tail
		}
		return e, v == empty{}
	}
	return nil, false
}

func wrap(n int64) int64 { return n << 1 >> 1 }

// arithmetic returns nil if the operation fails.
func arithmetic(op rml.Op, a, b int64) value {
	switch {
	case op == "+":
		return wrap(a + b)
	case op == "-":
		return wrap(a - b)
	case op == "*":
		return wrap(a * b)
	case op == "/" && b != 0:
		return wrap(a / b)
	case op == "%" && b != 0:
		return a % b
	case op == "<":
		return a < b
	case op == "<=":
		return a <= b
	case op == ">":
		return a > b
	case op == ">=":
		return a >= b
	default:
		return nil
	}
}

var numeral = regexp.MustCompile(`^([+-]?)(0[xXoObBuU])?([0-9a-fA-F][0-9a-fA-F_]*)$`)

// intOfString returns nil if text is not a numeral.
func intOfString(text string) value {
	parts := numeral.FindStringSubmatch(text)
	if parts == nil {
		return nil
	}
	base := map[string]int{"": 10, "0u": 10, "0x": 16, "0o": 8, "0b": 2}[strings.ToLower(parts[2])]
	n, ok := new(big.Int).SetString(parts[1]+strings.ReplaceAll(parts[3], "_", ""), base)
	if !ok || n.BitLen() > 63 || parts[2] == "" && wrap(n.Int64()) != n.Int64() {
		return nil
	}
	return wrap(n.Int64())
}

func show(v value) string {
	switch v := v.(type) {
	case unit:
		return "()"
	case int64, bool:
		return fmt.Sprint(v)
	case string:
		return quote(v)
	case *pair:
		return "(" + show(v.left) + ", " + show(v.right) + ")"
	case empty, *cons:
		return "<list>"
	case refID:
		return "<ref>"
	case promiseID:
		return "<promise>"
	case handle:
		return "<handle>"
	default:
		return "<function>"
	}
}

func quote(s string) string {
	text := []byte{'"'}
	for _, b := range []byte(s) {
		switch i := strings.IndexByte("\\\"\t\n\r\b", b); {
		case i >= 0:
			text = append(text, '\\', `\"tnrb`[i])
		case b < 32 || b > 126:
			text = fmt.Appendf(text, "\\%03d", b)
		default:
			text = append(text, b)
		}
	}
	return string(text) + `"`
}
