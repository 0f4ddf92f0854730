package reports

// The derivations of a small-step semantics, and any derivation as JSON.

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
)

// marked shows the marked parts of a term in colour.
func (p *printer) marked(term string) painted {
	var out painted
	for part := range strings.SplitAfterSeq(term, semantics.MarkEnd) {
		plain, moving, found := strings.Cut(part, semantics.MarkStart)
		if out += painted(plain); found {
			out += p.paint(ansiYellow, semantics.MarkStart+moving)
		}
	}
	return out
}

func listed(items []string) string { return cmp.Or(strings.Join(items, ", "), "∅") }

func (p *printer) smallSteps(d *semantics.Derivation) {
	if len(d.Steps) == 0 && d.Failure == nil {
		p.linef("the program takes no transition")
	}
	for i, step := range d.Steps {
		if i > 0 {
			p.blank()
		}
		axiom := step.Inferences[len(step.Inferences)-1]
		p.linef("%s %s", p.paint(ansiBold, fmt.Sprintf("%3d", i+1)), p.marked(step.Term))
		p.linef("    %s  %s ↦ %s", p.paint(ansiCyan, axiom.Rule), strings.Trim(axiom.From, semantics.MarkStart+semantics.MarkEnd), strings.Trim(axiom.To, semantics.MarkStart+semantics.MarkEnd))
		p.linef("    %s", p.paint(ansiFaint, fmt.Sprintf("by %s  (%s, %s)", strings.Join(step.Rules, ", "), step.Actor.Name, describe.Place(step.Span, d.File))))
		if len(step.Writes) > 0 {
			p.linef("    Σ: %s   μ: %s   then %s", listed(step.Sigma), listed(step.Mu), listed(step.Writes))
		} else if len(step.Sigma) > 0 {
			p.linef("    Σ: %s   μ: %s", listed(step.Sigma), listed(step.Mu))
		}
	}
}

const stepsPreamble = `\documentclass[12pt]{article}
\usepackage[paperwidth=254mm,paperheight=143mm,margin=9mm]{geometry}
\usepackage{amsmath,graphicx,color}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\begin{document}
`

// stepMacros are all that a transition needs beside amsmath, graphicx and color.
const stepMacros = `\providecommand{\moving}[1]{{\setlength{\fboxsep}{1pt}\colorbox[rgb]{1,0.93,0.6}{\strut #1}}}
\providecommand{\fitted}[1]{{\sbox0{\Large #1}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}}
`

// latexTerm sets a term in typewriter type, with its marked parts shaded.
func latexTerm(term string) string {
	symbols := map[rune]string{'⟦': `\moving{`, '⟧': `}`, '…': `\ldots{}`, '∅': `$\emptyset$`}
	out, start := `\texttt{`, 0
	for i, r := range term {
		if symbol := symbols[r]; symbol != "" {
			out, start = out+latexText(term[start:i])+symbol, i+len(string(r))
		}
	}
	return strings.ReplaceAll(out+latexText(term[start:])+"}", `\texttt{\char126}`, `$\sim$`)
}

// latexStep writes the proof of one transition, the axiom on top, above Σ and μ.
func latexStep(out *bufio.Writer, step semantics.SmallStep) {
	tree := ""
	for i := len(step.Inferences) - 1; i >= 0; i-- {
		if inference := step.Inferences[i]; inference.Rule == "" {
			tree = fmt.Sprintf("\\begin{array}[b]{c}%s\\\\\\vdots\\end{array}", tree)
		} else {
			tree = fmt.Sprintf("\\dfrac{%s}\n{%s \\longmapsto %s}\\,\\text{\\normalsize(%s)}", tree, latexTerm(inference.From), latexTerm(inference.To), inference.Rule)
		}
	}
	fmt.Fprintf(out, "\\begin{center}\n\\fitted{$%s$}\n\n\\bigskip\n", tree)
	fmt.Fprintf(out, "\\fitted{$\\Sigma$: %s\\qquad$\\mu$: %s", latexTerm(describe.Clip(listed(step.Sigma), 200)), latexTerm(describe.Clip(listed(step.Mu), 200)))
	if len(step.Writes) > 0 {
		fmt.Fprintf(out, "\\qquad then %s", latexTerm(describe.Clip(listed(step.Writes), 200)))
	}
	out.WriteString("}\n\\end{center}\n")
}

// latexSteps writes a page of 16:9 for each transition.
func latexSteps(out *bufio.Writer, d *semantics.Derivation) {
	out.WriteString(stepsPreamble + stepMacros)
	if len(d.Steps) == 0 {
		out.WriteString("The program takes no transition.\n")
	}
	for i, step := range d.Steps {
		fmt.Fprintf(out, "\n\\newpage\n{\\Large Transition %d}\n\\vfill\n", i+1)
		latexStep(out, step)
		out.WriteString("\\vfill\n")
	}
}

type jsonDerivation struct {
	Version int            `json:"version"`
	Steps   []jsonSmall    `json:"steps,omitzero"`
	Proofs  []jsonJudgment `json:"proofs,omitzero"`
	Error   string         `json:"error,omitempty"`
	Limit   string         `json:"limit,omitempty"`
}

type jsonSmall struct {
	Rules []string `json:"rules"`
	Sigma []string `json:"sigma"`
	Mu    []string `json:"mu"`
	Term  string   `json:"term"`
	Robot string   `json:"robot"`
	Line  int      `json:"line"`
}

type jsonJudgment struct {
	Text     string         `json:"text"`
	Rule     string         `json:"rule,omitempty"`
	Line     int            `json:"line,omitempty"`
	Premises []jsonJudgment `json:"premises,omitempty"`
}

func jsonJudgments(judgements []*semantics.Judgement) (all []jsonJudgment) {
	for _, j := range judgements {
		all = append(all, jsonJudgment{plainNotation().line(j), j.Rule, j.Span.Line(), jsonJudgments(j.Premises)})
	}
	return all
}

// DerivationJSON writes the steps of a derivation, or else its proofs.
func DerivationJSON(w io.Writer, d *semantics.Derivation) error {
	report := jsonDerivation{Version: jsonVersion}
	if d.Steps != nil {
		report.Steps = []jsonSmall{}
	}
	for _, s := range d.Steps {
		report.Steps = append(report.Steps, jsonSmall{s.Rules, append([]string{}, s.Sigma...), append([]string{}, s.Mu...), s.Term, s.Actor.Name, s.Span.Line()})
	}
	for _, proof := range d.Proofs {
		report.Proofs = append(report.Proofs, jsonJudgment{Text: proof.Title, Premises: jsonJudgments(proof.Judgements)})
	}
	if d.Failure != nil {
		report.Error = d.Failure.Message
	}
	if d.Cut != nil {
		report.Limit = d.Cut.Message
	}
	return writeIndented(w, report)
}

// DerivationOfLine returns the part of a derivation that is about one line of its
// program: the transitions there, or the outermost judgements that start there.
func DerivationOfLine(d *semantics.Derivation, line int) (_ *semantics.Derivation, found bool) {
	part := &semantics.Derivation{File: d.File}
	for _, step := range d.Steps {
		if step.Span.Line() == line {
			part.Steps = append(part.Steps, step)
		}
	}
	var pick func([]*semantics.Judgement) []*semantics.Judgement
	pick = func(judgements []*semantics.Judgement) (picked []*semantics.Judgement) {
		for _, j := range judgements {
			if j.Span.Line() == line && j.Span.File() == d.File {
				picked = append(picked, j)
			} else {
				picked = append(picked, pick(j.Premises)...)
			}
		}
		return picked
	}
	for _, proof := range d.Proofs {
		if picked := pick(proof.Judgements); picked != nil {
			part.Proofs = append(part.Proofs, semantics.Proof{Title: proof.Title, Judgements: picked})
		}
	}
	return part, len(part.Steps)+len(part.Proofs) > 0
}

// DerivationFragment writes a derivation as LaTeX to be put into a slide. Its first
// line says which packages it needs.
func DerivationFragment(w io.Writer, d *semantics.Derivation) error {
	out := bufio.NewWriter(w)
	if d.Steps != nil {
		out.WriteString("% needs amsmath, graphicx and color\n" + stepMacros)
	} else {
		out.WriteString("% needs amssymb, graphicx and mathpartir\n" + `\providecommand{\tree}[1]{\par{\sbox0{$#1$}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}\par\medskip}` + "\n")
	}
	for _, step := range d.Steps {
		latexStep(out, step)
	}
	for i, proof := range d.Proofs {
		latexProof(out, i, proof)
	}
	return out.Flush()
}
