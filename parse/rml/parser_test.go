package rml

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
)

// parts returns a word for the form of e, and its subexpressions in source order.
func parts(e Expr) (string, []Expr) {
	switch e := e.(type) {
	case *Pair:
		return ",", []Expr{e.Left, e.Right}
	case *List:
		return "list", e.Items
	case *Unary:
		return string(e.Op), []Expr{e.Operand}
	case *Binary:
		return string(e.Op), []Expr{e.Left, e.Right}
	case *Apply:
		return "call", append([]Expr{e.Func}, e.Args...)
	case *Fun:
		return "fun", []Expr{e.Body}
	case *If:
		return "if", []Expr{e.Cond, e.Then, e.Else}
	case *Let:
		return "let", []Expr{e.Binding.Value, e.Body}
	case *Await:
		return "await", []Expr{e.Promise, e.Body}
	case *Match:
		children := []Expr{e.Subject}
		for _, arm := range e.Arms {
			children = append(children, arm.Body)
		}
		return "match", children
	}
	return e.Extent().Text(), nil
}

func walk(e Expr, visit func(Expr)) {
	visit(e)
	_, children := parts(e)
	for _, child := range children {
		walk(child, visit)
	}
}

func shape(e Expr) string {
	word, children := parts(e)
	if children == nil {
		return word
	}
	for _, child := range children {
		word += " " + shape(child)
	}
	return "(" + word + ")"
}

// unchecked parses one definition without checking its types.
func unchecked(t *testing.T, text string) *Binding {
	t.Helper()
	var f *file
	require.NoError(t, catch(func() {
		f = newParser(t.Context(), parse.NewSource("t.rml", text).Span(0, len(text)), "file", Current).file()
	}))
	return f.defs[0]
}

func TestGrouping(t *testing.T) {
	for text, want := range map[string]string{
		"a; b |> f":                       "(|> (; a b) f)",
		"p >>= f; g":                      "(>>= p (; f g))",
		"a; b; c":                         "(; (; a b) c)",
		"if c then a else b; d":           "(if c a (; b d))",
		"p >>= fun (x : int) -> q >>= g":  "(>>= p (fun (>>= q g)))",
		"a :: b :: c = d":                 "(:: a (:: b (= c d)))",
		"100 / - 5 / 2":                   "(/ 100 (- (/ 5 2)))",
		"f -1":                            "(- f 1)",
		"a<-1":                            "(< a (- 1))",
		"!f x":                            "(! (call f x))",
		"not a = b":                       "(= (not a) b)",
		"ref a ^ b":                       "(ref (^ a b))",
		"ref a * b":                       "(* (ref a) b)",
		"return a :: l >>= f":             "(>>= (return (:: a l)) f)",
		"return a := b":                   "(:= (return a) b)",
		"send s to h; recv h >>= f":       "(>>= (; (send s h) (recv h)) f)",
		"a || b && c = d < e + f * g ^ h": "(|| a (&& b (= c (< d (+ e (* f (^ g h)))))))",
		"match a with | _ -> b end + 1":   "(+ (match a b) 1)",
		"(f a) b c":                       "(call (call f a) b c)",
		"[if a then b; c else d; e]":      "(list (if a (; b c) d) e)",
		"[let _ = a; b in c; d]":          "(list (let (; a b) c) d)",
		"[send a; b to c; (d; e)]":        "(list (send (; a b) c) (; d e))",
		"[fun (x : int) -> a; b |> f]":    "(list (fun a) (|> b f))",
	} {
		require.Equal(t, want, shape(unchecked(t, "let _ = "+text).Value), text)
	}
}

func TestSpans(t *testing.T) {
	b := unchecked(t, "  let f (a : int) (b : int) : int = (a + b) * (g) (!r) // end\nlet _ = 1")
	require.Equal(t, "let f (a : int) (b : int) : int = (a + b) * (g) (!r)", b.Span.Text())
	var texts []string
	walk(b.Value, func(e Expr) { texts = append(texts, e.Extent().Text()) })
	require.Equal(t, []string{
		"(a : int) (b : int) : int = (a + b) * (g) (!r)", "(b : int) : int = (a + b) * (g) (!r)",
		"(a + b) * (g) (!r)", "a + b", "a", "b", "(g) (!r)", "g", "!r", "r",
	}, texts)
}

func TestTypesPrintAsTheyParse(t *testing.T) {
	for text, want := range map[string]string{
		"int * bool * unit":               "(int * bool) * unit",
		"int * (bool * unit) list":        "int * (bool * unit) list",
		"(int -> 'a) -> (handle -> unit)": "(int -> 'a) -> handle -> unit",
		"(int * int) -> string ref list":  "int * int -> string ref list",
		"(int -> int) promise * (int)":    "(int -> int) promise * int",
	} {
		require.Equal(t, want, unchecked(t, "let x : "+text+" = 0").Pattern.declared.String())
	}
}

func TestLongChainsAreAccepted(t *testing.T) {
	const n = 100_000
	for _, c := range []struct{ start, link, end string }{
		{"", "let x : int = 1\n", ""},
		{"let _ = [", "(1, []); ", "(1, [2])]"},
		{"let _ = ", "1 :: ", "[]"},
		{"let () = ", "print 1;\n", "()"},
		{"let () = ", "let x : int = 1 in print x;\n", "()"},
		{"let _ = ", "await _ = recv self in\n", "return ()"},
		{"let _ = ", "return 1 >>= fun (_ : int) ->\n", "return ()"},
		{"let _ = ", "if true then [] else\n", "[]"},
		{"let _ = match 0 with ", "| 1 -> []\n", "end"},
	} {
		mustParse(t, c.start+strings.Repeat(c.link, n)+c.end)
	}
}

func TestLimitsAreLocatedRefusals(t *testing.T) {
	repeat := strings.Repeat
	outsideIn := "let _ = match (" + repeat("any 0, (", 40) + "()" + repeat(")", 41) + " with | ("
	for i := range 40 {
		outsideIn += fmt.Sprintf("x%d, (", i)
	}
	outsideIn += "_" + repeat(")", 41) + " -> "
	for i := range 39 {
		outsideIn += fmt.Sprintf("print (x%d = (x%d, x%d)); ", i, i+1, i+1)
	}
	for _, c := range []struct{ text, want string }{
		{"let _ = " + repeat("(", 1e6), "nested deeper than the limit"},
		{"let _ = " + repeat("[", 1e6), "nested deeper than the limit"},
		{"let _ = " + repeat("if ", 1e6), "nested deeper than the limit"},
		{"let " + repeat("(", 1e6), "nested deeper than the limit"},
		{"let x : " + repeat("int -> ", 1e5), "nested deeper than the limit"},
		{"let _ = " + repeat("- ", maxDepth) + "1", "deeper than the limit"},
		{"let _ = 1" + repeat("+1", maxDepth), "deeper than the limit"},
		{"let x : int" + repeat(" list", 1e5), "larger than the limit"},
		{"let f " + repeat("(x : int)", 1e4) + " : int = 1", "larger than the limit"},
		{"let _ = match 1 with | x -> " + repeat("match (x, x) with | x -> ", 60) + "x" + repeat(" end", 61), "larger than the limit"},
		{"let d (x : 'a) : 'a * 'a = (x, x) let _ = []" + repeat(" |> d", 60), "larger than the limit"},
		{"let any (x : 'a) : 'b = x\n" + outsideIn + "print x0 end", "larger than the limit"},
		{"let rec f : int -> 'a" + repeat(" list", 9000) + " = f let _ = [f" + repeat("; f", 1e4) + "]", "reached its limit"},
		{"let _ = [()" + repeat(";()", maxTokens/3) + "]", "limit of 2000000 tokens"},
	} {
		_, err := parseText(c.text)
		require.Contains(t, located(t, err).Message, c.want, c.text[:30])
	}
}
