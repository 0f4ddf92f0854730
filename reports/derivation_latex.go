package reports

// TeX neither breaks a proof tree over pages nor nests boxes deeply, so a tree
// that would not fit is cut into named parts. Widths are estimates, in
// characters.

import (
	"bufio"
	_ "embed"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"rmlcheck/semantics"
)

//go:embed derivation_preamble.tex
var latexPreamble string

const (
	treeWidth      = 150
	treeLevels     = 6
	premiseGap     = 5
	referenceWidth = 6
)

// DerivationLaTeX writes a derivation as a LaTeX document. Big steps need mathpartir.
func DerivationLaTeX(w io.Writer, derivation *semantics.Derivation) error {
	out := bufio.NewWriter(w)
	if derivation.Steps != nil {
		latexSteps(out, derivation)
	} else {
		out.WriteString(latexPreamble)
	}
	for i, proof := range derivation.Proofs {
		fmt.Fprintf(out, "\n\\subsection*{D%d: %s}\n", i+1, latexText(proof.Title))
		latexProof(out, i, proof)
	}
	if failure := derivation.Failure; failure != nil {
		fmt.Fprintf(out, "\nThe run fails on line %d: %s.\n", failure.Span.Line(), latexText(failure.Message))
	}
	if cut := derivation.Cut; cut != nil {
		fmt.Fprintf(out, "\nThe derivation is incomplete: %s.\n", latexText(cut.Message))
	}
	out.WriteString("\n\\end{document}\n")
	return out.Flush()
}

func latexProof(out *bufio.Writer, index int, proof semantics.Proof) {
	t := typesetter{out: out, notation: latexNotation(), proof: index + 1, boxes: map[*semantics.Judgement]*treeBox{}}
	for _, j := range proof.Judgements {
		t.display(j)
	}
}

func latexNotation() notation {
	return notation{
		code:  func(text string) string { return `\texttt{` + latexText(text) + `}` },
		prose: func(text string) string { return `\textrm{` + latexText(text) + `}` },
		symbols: strings.NewReplacer("_%d", "_{%d}", "⟨", `\langle `, "⟩", ` \rangle`, "⇓", `\Downarrow`,
			"Δ", `\Delta`, "σ", `\sigma`, "⇝", `\rightsquigarrow`, "↦", `\mapsto`, "→", `\to`),
	}
}

// latexText makes any bytes plain text. Those beyond printable ASCII are
// written as RML prints them, since no font has them all.
func latexText(text string) string {
	var out strings.Builder
	for i := range len(text) {
		switch c := text[i]; {
		case c < ' ' || c > '~':
			fmt.Fprintf(&out, `\texttt{\char92}%03d`, c)
		case c == '\'':
			out.WriteString(`\texttt{\char13}`) // the straight one
		case strings.IndexByte("\\{}$&#^_~%<>|\"`", c) >= 0:
			fmt.Fprintf(&out, `\texttt{\char%d}`, c)
		case c == ' ' && i > 0 && text[i-1] == ' ':
			out.WriteString(`\ `)
		case c == '-' && i > 0 && text[i-1] == '-':
			out.WriteString(`{}-`)
		default:
			out.WriteByte(c)
		}
	}
	return out.String()
}

// A treeBox is the layout of a judgement with its premises.
type treeBox struct {
	width, levels int
	rows          [][]*semantics.Judgement
	apart         bool // set elsewhere, and referred to by name
}

// A typesetter writes the trees of one proof.
type typesetter struct {
	out      *bufio.Writer
	notation notation
	proof    int
	boxes    map[*semantics.Judgement]*treeBox
	parts    []*semantics.Judgement // those set apart, in the order of their names
}

// display writes j, and then the parts that it refers to.
func (t *typesetter) display(j *semantics.Judgement) {
	t.lay(j)
	next := len(t.parts)
	t.out.WriteString(`\tree{`)
	t.tree(j)
	for ; next < len(t.parts); next++ {
		fmt.Fprintf(t.out, "}\n\\tree{%s \\;=\\;\n", t.partName(next))
		t.tree(t.parts[next])
	}
	t.out.WriteString("}\n")
}

func (t *typesetter) partName(index int) string {
	return fmt.Sprintf(`\mathcal{D}_{%d.%d}`, t.proof, index+1)
}

// lay fills rows with the premises of j. Only the first row holds trees, since
// one on a later row would seem to have the row above as its premises.
func (t *typesetter) lay(j *semantics.Judgement) *treeBox {
	box := &treeBox{width: utf8.RuneCountInString(plainNotation().line(j))}
	if t.boxes[j] = box; j.Form != semantics.Evaluates {
		return box
	}
	room, used := treeWidth-len(j.Rule), -premiseGap
	for _, premise := range j.Premises {
		inner := t.lay(premise)
		fits := len(box.rows) <= 1 && used+premiseGap+inner.width <= room
		if inner.levels >= treeLevels || inner.levels > 0 && !fits {
			inner.apart, inner.width, inner.levels = true, referenceWidth, 0
		}
		if used += premiseGap + inner.width; box.rows == nil || used > room {
			box.rows, used = append(box.rows, nil), inner.width
		}
		box.rows[len(box.rows)-1] = append(box.rows[len(box.rows)-1], premise)
		box.width, box.levels = max(box.width, used), max(box.levels, inner.levels)
	}
	box.width, box.levels = box.width+len(j.Rule), box.levels+1
	return box
}

func (t *typesetter) tree(j *semantics.Judgement) {
	if j.Form != semantics.Evaluates {
		fmt.Fprintf(t.out, "{%s}", t.notation.line(j))
		return
	}
	fmt.Fprintf(t.out, `\inferrule*[right=%s]{`, j.Rule)
	separator := ""
	if j.Elided {
		t.out.WriteString(`\vdots`)
		separator = ` \\`
	} else if len(j.Premises) == 0 {
		t.out.WriteString(" ")
	}
	for _, row := range t.boxes[j].rows {
		for _, premise := range row {
			t.out.WriteString(separator + "\n")
			t.premise(premise)
			separator = ` \\`
		}
		separator = ` \\\\`
	}
	fmt.Fprintf(t.out, "}{%s}", t.notation.line(j))
}

func (t *typesetter) premise(j *semantics.Judgement) {
	if !t.boxes[j].apart {
		t.tree(j)
		return
	}
	t.out.WriteString(t.partName(len(t.parts)))
	t.parts = append(t.parts, j)
}
