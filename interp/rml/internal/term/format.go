package term

import "strconv"

// Format appends v as "print" writes it. It gives up, and returns false, once
// the buffer is longer than limit.
func Format(buffer []byte, v Value, limit int) ([]byte, bool) {
	type piece struct {
		before string
		value  *Value
	}
	for todo := []piece{{value: &v}}; len(todo) > 0 && len(buffer) <= limit; {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		buffer = append(buffer, next.before...)
		switch {
		case next.value == nil:
		case next.value.Is(KindPair):
			items := next.value.O.Items
			todo = append(todo, piece{before: ")"}, piece{", ", &items[1]}, piece{"(", &items[0]})
		default:
			buffer = formatAtom(buffer, *next.value, limit)
		}
	}
	return buffer, len(buffer) <= limit
}

func formatAtom(buffer []byte, v Value, limit int) []byte {
	if v.O == nil {
		return strconv.AppendInt(buffer, v.N, 10)
	}
	switch v.O.Kind {
	case KindUnit:
		return append(buffer, "()"...)
	case KindBool:
		return strconv.AppendBool(buffer, v.O == True)
	case KindString:
		text := v.O.Text()
		return quote(buffer, text[:min(len(text), limit)])
	default:
		return append(append(append(buffer, '<'), v.Noun()...), '>')
	}
}

func quote(buffer []byte, text string) []byte {
	buffer = append(buffer, '"')
	for i := range len(text) {
		switch c := text[i]; {
		case c == '\\' || c == '"':
			buffer = append(buffer, '\\', c)
		case c == '\t':
			buffer = append(buffer, `\t`...)
		case c == '\n':
			buffer = append(buffer, `\n`...)
		case c == '\r':
			buffer = append(buffer, `\r`...)
		case c == '\b':
			buffer = append(buffer, `\b`...)
		case c < ' ' || c > '~':
			buffer = append(buffer, '\\', '0'+c/100, '0'+c/10%10, '0'+c%10)
		default:
			buffer = append(buffer, c)
		}
	}
	return append(buffer, '"')
}

// Noun names the kind of a value.
func (v Value) Noun() string {
	if v.O == nil {
		return "int"
	}
	switch v.O.Kind {
	case KindUnit:
		return "unit"
	case KindBool:
		return "bool"
	case KindString:
		return "string"
	case KindPair:
		return "pair"
	case KindEmpty, KindCons:
		return "list"
	case KindRef:
		return "ref"
	case KindResolved, KindPromise:
		return "promise"
	case KindHandle:
		return "handle"
	default:
		return "function"
	}
}

// shownLength is about the most bytes of a value that a reader is shown.
const shownLength = 60

// Show writes a value for a reader: in short, but with the items of lists. The
// function leaf may name a ref or a handle, or return nothing.
func Show(v Value, leaf func(*Object) string) string {
	return ShowUpTo(v, shownLength, leaf)
}

// ShowUpTo is Show with another bound on the length.
func ShowUpTo(v Value, limit int, leaf func(*Object) string) string {
	return string(show(nil, v, limit, leaf))
}

func show(buffer []byte, v Value, limit int, leaf func(*Object) string) []byte {
	switch {
	case len(buffer) > limit:
		return append(buffer, "..."...)
	case v.Is(KindPair):
		buffer = show(append(buffer, '('), v.O.Items[0], limit, leaf)
		return append(show(append(buffer, ", "...), v.O.Items[1], limit, leaf), ')')
	case v.Is(KindCons) || v.Is(KindEmpty):
		buffer = append(buffer, '[')
		for ; v.Is(KindCons); v = v.O.Items[1] {
			full := len(buffer) > limit
			buffer = show(buffer, v.O.Items[0], limit, leaf)
			if full || !v.O.Items[1].Is(KindCons) {
				break
			}
			buffer = append(buffer, "; "...)
		}
		return append(buffer, ']')
	case v.Is(KindString) && len(v.O.Text()) > limit:
		return append(quote(buffer, v.O.Text()[:limit]), "..."...)
	case v.O != nil && leaf != nil && leaf(v.O) != "":
		return append(buffer, leaf(v.O)...)
	default:
		return formatAtom(buffer, v, limit)
	}
}
