package machine

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// native applies a built-in function.
func (w *config) native(f code.Builtin, arg term.Value, pc int32) (term.Value, state) {
	unit := term.Of(term.Unit)
	switch {
	case f.Prints():
		return unit, w.print(arg, f == code.Println, pc)
	case f == code.Assert && arg.O == term.True:
		return unit, running
	case f == code.Assert && arg.O == term.False:
		return unit, w.fail(semantics.Assertion, pc, w.falseAssertion(pc), "")
	case f == code.Assert:
		return unit, w.wrongKind(pc, "a bool", arg)
	case f == code.Ignore:
		return unit, running
	case f == code.Random:
		return w.random(arg, pc)
	case f == code.Choose:
		return w.chooseFrom(arg, pc)
	case f == code.StringOfInt && arg.O == nil:
		return term.String(strconv.FormatInt(arg.N, 10)), running
	case f == code.StringOfInt:
		return unit, w.wrongKind(pc, "an int", arg)
	case !arg.Is(term.KindString):
		return unit, w.wrongKind(pc, "a string", arg)
	}
	n, ok := parseInt(arg.O.Text())
	if !ok {
		return unit, w.fail(semantics.RuntimeError, pc, "int_of_string cannot read "+term.Show(arg, nil)+" as an int", "")
	}
	return term.Int(n), w.spend(len(arg.O.Text())/bytesPerCall, pc)
}

func (w *config) print(v term.Value, newline bool, pc int32) state {
	w.frozen.act()
	start := len(w.output)
	var fits bool
	next := running
	if w.Program.Dialect == syntax.Untyped {
		fits, next = w.formatUntyped(v, start+maxString, pc)
	} else {
		w.output, fits = term.Format(w.output, v, start+maxString)
	}
	if !fits || next != running {
		if w.output = w.output[:start]; next != running {
			return next
		}
		return w.tooLarge(pc, fmt.Sprintf("one value took more than %d MiB to print", maxString>>20))
	}
	if newline {
		w.output = append(w.output, '\n')
	}
	text := w.output[start:]
	if w.stream != nil {
		// The writer's owner learns of an error when it flushes.
		_, _ = w.stream.Write(text)
	}
	if w.quiet {
		w.output = w.output[:0]
	} else if len(w.output) > maxOutput {
		return w.tooLarge(pc, fmt.Sprintf("one step printed more than %d MiB", maxOutput>>20))
	} else if next := w.record(event{kind: semantics.Print, actor: w.running.robot, text: string(text), pc: pc}); next != running {
		return next
	}
	return w.spend(len(text)/bytesPerCall, pc)
}

// parseInt reads an integer as OCaml does. The result is yet to be wrapped.
func parseInt(text string) (int64, bool) {
	text, negative := strings.CutPrefix(text, "-")
	if !negative {
		text = strings.TrimPrefix(text, "+")
	}
	base, limit := uint64(10), uint64(1<<62-1)
	if negative {
		limit++
	}
	if len(text) > 1 && text[0] == '0' {
		if prefix := strings.IndexByte("xXoObBuU", text[1]); prefix >= 0 {
			base, limit, text = [...]uint64{16, 8, 2, 10}[prefix/2], 1<<63-1, text[2:]
		}
	}
	if text == "" || text[0] == '_' {
		return 0, false
	}
	var n uint64
	for _, c := range []byte(text) {
		if c == '_' {
			continue
		}
		digit := max(strings.IndexByte("0123456789abcdef", c), strings.IndexByte("0123456789ABCDEF", c))
		high, low := bits.Mul64(n, base)
		if digit < 0 || uint64(digit) >= base || high != 0 || low > limit-uint64(digit) {
			return 0, false
		}
		n = low + uint64(digit)
	}
	if negative {
		n = -n
	}
	return int64(n), true
}
