package aeff

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// briefText bounds a value in a view or a message.
const briefText = 200

func tooLong() string { return fmt.Sprintf("a value prints as more than %d bytes", maxText) }

// A piece is text, and then perhaps a value, that remains to be printed.
type piece struct {
	text  string
	value *term
	// operand asks for parentheses around an applied constructor.
	operand bool
}

// show prints a value. If that takes more than limit bytes, it gives the start,
// and false.
func show(v *term, cells []*term, limit int) (string, bool) {
	return showPiece(piece{value: v}, cells, limit)
}

func brief(v *term, cells []*term) string {
	text, _ := show(v, cells, briefText)
	return text
}

// showResult prints what a finished process returns.
func showResult(v *term, cells []*term) (string, bool) {
	return showPiece(piece{"return ", v, true}, cells, maxText)
}

// showSignal prints the operation and the payload of a signal or an interrupt.
func showSignal(signal *term) string {
	text, _ := show(signal.kids[0], nil, maxText)
	return signal.code.operation.Name + " " + text
}

func briefSignal(signal *term) string {
	return signal.code.operation.Name + " " + brief(signal.kids[0], nil)
}

// printed returns the line of output of a signal at the root.
func printed(signal *term) string {
	if signal.code.operation == nil {
		text, _ := showResult(signal.kids[0], nil)
		return text + "\n"
	}
	return "↑ " + showSignal(signal) + "\n"
}

func showPiece(first piece, cells []*term, limit int) (string, bool) {
	var out strings.Builder
	work := []piece{first}
	around := func(open string, inner *term, end string) {
		work = append(work, piece{text: end}, piece{text: open, value: inner})
	}
	for len(work) > 0 && out.Len() <= limit && len(work) <= maxDepth {
		p := work[len(work)-1]
		work = work[:len(work)-1]
		out.WriteString(p.text)
		switch v := p.value; {
		case v == nil:
		case v.kind == kRef:
			around("{ contents = ", cells[v.n], " }")
		case v.kind == kFulfilled:
			around("⟨", v.kids[0], "⟩")
		case v.kind == kBox:
			around("[", v.kids[0], "]")
		case v.kind > kVariant || len(v.kids) == 0:
			out.WriteString(showAtom(v))
		case v.kind == kTuple:
			work = append(work, piece{text: ")"})
			for i := len(v.kids) - 1; i > 0; i-- {
				work = append(work, piece{text: ", ", value: v.kids[i]})
			}
			work = append(work, piece{text: "(", value: v.kids[0]})
		case p.operand:
			around("(", v, ")")
		case v.code == consCode:
			work = append(work, piece{text: "::", value: v.kids[0].kids[1]}, piece{value: v.kids[0].kids[0], operand: true})
		default:
			work = append(work, piece{v.code.text + " ", v.kids[0], true})
		}
	}
	if len(work) > 0 || out.Len() > limit {
		return strings.ToValidUTF8(out.String()[:min(limit, out.Len())], "") + "…", false
	}
	return out.String(), true
}

func showAtom(v *term) string {
	switch v.kind {
	case kTuple:
		return "()"
	case kInt:
		return strconv.FormatInt(v.n, 10)
	case kBool:
		return strconv.FormatBool(v.n != 0)
	case kFloat:
		return showFloat(v.float())
	case kString:
		return quote(v.code.text)
	case kVariant:
		return v.code.text
	case kPending:
		return "<promise>"
	}
	return "<fun>"
}

func showFloat(x float64) string {
	switch {
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "infinity"
	case math.IsInf(x, -1):
		return "neg_infinity"
	}
	text := strconv.FormatFloat(x, 'g', 12, 64)
	if !strings.ContainsAny(text, ".e") {
		text += "."
	}
	return text
}

func quote(text string) string {
	out := []byte{'"'}
	for _, c := range []byte(text) {
		switch escape := strings.IndexByte("\"\\\n\t\r\b", c); {
		case escape >= 0:
			out = append(out, '\\', `"\ntrb`[escape])
		case c < ' ' || c > '~':
			out = fmt.Appendf(out, `\%03d`, c)
		default:
			out = append(out, c)
		}
	}
	return string(append(out, '"'))
}
