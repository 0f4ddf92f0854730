package reports

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// Derivation writes a derivation as indented trees, each conclusion above its premises.
func Derivation(w io.Writer, derivation *semantics.Derivation, style Style) error {
	p := newPrinter(w, style)
	if derivation.Steps != nil {
		p.smallSteps(derivation)
	}
	for i, proof := range derivation.Proofs {
		if i > 0 {
			p.blank()
		}
		p.linef("%s", p.paint(ansiBold, fmt.Sprintf("D%d: %s", i+1, proof.Title)))
		for _, j := range proof.Judgements {
			p.judgement(j, derivation.File, "", "  ", "  ")
		}
	}
	return p.flush()
}

// judgement writes j after lead, and its premises after indent. It gives the
// place of an expression that is not on the line of its parent, at outer.
func (p *printer) judgement(j *semantics.Judgement, file, outer, lead, indent string) {
	line := plainNotation().line(j)
	switch j.Form {
	case semantics.Evaluates:
		if j.Elided {
			line += "  [premises omitted]"
		}
		place, note := fmt.Sprintf("%s:%d", j.Span.File(), j.Span.Line()), ""
		if j.Span.File() == file {
			place = fmt.Sprintf("line %d", j.Span.Line())
		}
		if place != outer {
			note, outer = "("+place+")", place
		}
		p.linef("%s%s  %s  %s", p.paint(ansiFaint, lead), p.paint(ansiCyan, j.Rule), line, p.paint(ansiFaint, note))
	case semantics.Changes, semantics.Stores:
		p.linef("%s%s", p.paint(ansiFaint, lead), p.paint(ansiYellow, line))
	default:
		p.linef("%s%s", p.paint(ansiFaint, lead), line)
	}
	for i, premise := range j.Premises {
		if i < len(j.Premises)-1 {
			p.judgement(premise, file, outer, indent+"├ ", indent+"│ ")
		} else {
			p.judgement(premise, file, outer, indent+"└ ", indent+"  ")
		}
	}
}

// A notation spells judgements in one format.
type notation struct {
	code, prose func(text string) string
	// symbols rewrites a format string, whose other characters are ASCII.
	symbols *strings.Replacer
}

func plainNotation() notation {
	return notation{code: parse.Printable, prose: parse.Printable, symbols: strings.NewReplacer("_%d", "%d")}
}

func (n notation) sprintf(format string, args ...any) string {
	return fmt.Sprintf(n.symbols.Replace(format), args...)
}

func (n notation) line(j *semantics.Judgement) string {
	before, after := j.Before, j.After
	switch j.Form {
	case semantics.Evaluates:
		text, value := n.code(j.Text), n.code(cmp.Or(j.Value, "?"))
		if j.Value == "" || before.Delta == after.Delta && before.Store == after.Store {
			return n.sprintf("⟨E_%d, %s⟩ ⇓ %s", before.Env, text, value)
		}
		return n.sprintf("⟨Δ_%d, σ_%d, E_%d, %s⟩ ⇓ ⟨Δ_%d, σ_%d, %s⟩",
			before.Delta, before.Store, before.Env, text, after.Delta, after.Store, value)
	case semantics.Matches:
		return n.sprintf("%s : %s ⇝ %s", n.code(j.Value), n.code(j.Text), n.environment(j))
	case semantics.Extends:
		return n.environment(j)
	case semantics.Stores:
		return n.sprintf("σ_%d = σ_%d[%s]", after.Store, before.Store, n.entries(j))
	case semantics.Fetches:
		return n.sprintf("σ_%d(%s) = %s", before.Store, n.code(j.Text), n.code(j.Value))
	case semantics.Changes:
		return n.sprintf("Δ_%d → Δ_%d: %s", before.Delta, after.Delta, n.prose(j.Text))
	default:
		return n.prose(j.Text)
	}
}

func (n notation) environment(j *semantics.Judgement) string {
	if len(j.Entries) == 0 {
		return n.sprintf("E_%d", j.Before.Env)
	}
	return n.sprintf("E_%d = E_%d[%s]", j.After.Env, j.Before.Env, n.entries(j))
}

func (n notation) entries(j *semantics.Judgement) string {
	texts := make([]string, len(j.Entries))
	for i, entry := range j.Entries {
		texts[i] = n.sprintf("%s ↦ %s", n.code(entry.Key), n.code(entry.Value))
	}
	return strings.Join(texts, ", ")
}
