package reports

// Grade sheets, and what a student gets back.

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/specs"
)

// A Sheet collects the rows of a class. It keeps their words, and not their runs.
type Sheet struct{ rows []gradeRow }

type gradeRow struct {
	Student string       `json:"student"`
	Score   int          `json:"score"`
	Max     int          `json:"max"`
	Status  specs.Status `json:"status"`
	Program string       `json:"program"`
	Message string       `json:"message"`
	Claims  []gradeClaim `json:"claims"`
}

type gradeClaim struct {
	Name    string       `json:"name"`
	Score   int          `json:"score"`
	Max     int          `json:"max"`
	Status  specs.Status `json:"status"`
	Message string       `json:"message"`
	// Output is the explanation in plain text, with its trace.
	Output string `json:"output"`
}

func gradeRowOf(row *specs.Row) gradeRow {
	out := gradeRow{Student: row.Student, Score: row.Score, Max: row.Max, Status: row.Status(), Program: row.Program}
	remarks := slices.Clone(row.Remarks)
	told := false
	for _, c := range row.Claims {
		var text strings.Builder
		p := newPrinter(&text, Style{})
		if p.claimBody(row.Suite, c); len(c.Findings) > 0 && c.Status != specs.Pass {
			p.linef("%s", c.Message)
		}
		_ = p.flush() // a Builder cannot fail
		graded := gradeClaim{Name: c.Name, Max: c.Points, Status: c.Status, Message: c.Message, Output: describe.Clip(text.String(), 1<<15)}
		if c.Status == specs.Pass {
			graded.Score, graded.Output = c.Points, c.Message
		}
		if remark := remarkOn(c); remark != "" && (c.Status == specs.Pass || c.Status == out.Status && !told) && !slices.Contains(remarks, remark) {
			remarks, told = append(remarks, remark), told || c.Status != specs.Pass
		}
		out.Claims = append(out.Claims, graded)
	}
	out.Message = describe.Clip(strings.Join(remarks, "; "), 2000)
	return out
}

// Add appends a row.
func (s *Sheet) Add(row *specs.Row) { s.rows = append(s.rows, gradeRowOf(row)) }

// Write writes the sheet as "text", "csv", "json", or for one student "gradescope".
func (s *Sheet) Write(w io.Writer, format string, style Style) error {
	switch format {
	case "csv":
		return s.csv(w)
	case "json":
		return writeIndented(w, map[string]any{"version": jsonVersion, "students": s.rows})
	case "gradescope":
		return s.gradescope(w)
	}
	return s.text(w, style)
}

func (s *Sheet) text(w io.Writer, style Style) error {
	p, width := newPrinter(w, style), 0
	name := func(row gradeRow) string { return describe.Clip(parse.Printable(row.Student), 40) }
	for _, row := range s.rows {
		width = max(width, runewidth.StringWidth(name(row)))
	}
	for _, row := range s.rows {
		p.linef("%s  %7s  %s  %s", p.paint(ansiBold, runewidth.FillRight(name(row), width)), fmt.Sprintf("%d/%d", row.Score, row.Max),
			p.paint(colorOfStatus(row.Status), fmt.Sprintf("%-10s", row.Status)), describe.Clip(row.Message, 160))
	}
	p.blank()
	p.linef("Of %s, so many did not pass:", describe.Count(len(s.rows), "student"))
	for i, c := range s.rows[0].Claims {
		failed := 0
		for _, row := range s.rows {
			if row.Claims[i].Status != specs.Pass {
				failed++
			}
		}
		p.linef("%5d  %s (%s)", failed, c.Name, describe.Count(c.Max, "point"))
	}
	return p.flush()
}

func (s *Sheet) csv(w io.Writer) error {
	header := []string{"student", "score", "max", "status", "program"}
	for i, c := range s.rows[0].Claims {
		if c.Name == "message" || slices.Contains(header, c.Name) {
			c.Name = fmt.Sprintf("%s (claim %d)", c.Name, i+1)
		}
		header = append(header, c.Name)
	}
	table := [][]string{append(header, "message")}
	for _, row := range s.rows {
		cells := []string{row.Student, strconv.Itoa(row.Score), strconv.Itoa(row.Max), string(row.Status), row.Program}
		for _, c := range row.Claims {
			cells = append(cells, string(c.Status))
		}
		table = append(table, append(cells, row.Message))
	}
	return writeCSV(w, table)
}

func (s *Sheet) gradescope(w io.Writer) error {
	type test struct {
		Name     string `json:"name"`
		Score    int    `json:"score"`
		MaxScore int    `json:"max_score"`
		Status   string `json:"status"`
		Output   string `json:"output"`
	}
	row := s.rows[0]
	var tests []test
	for _, c := range row.Claims {
		tests = append(tests, test{c.Name, c.Score, c.Max, cmp.Or(map[specs.Status]string{specs.Pass: "passed"}[c.Status], "failed"), c.Output})
	}
	return writeIndented(w, map[string]any{"score": row.Score, "output": row.Message, "test_output_format": "text", "output_format": "text", "tests": tests})
}

const feedbackPage = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{{.Row.Student}}: {{.Row.Score}} of {{.Row.Max}}</title>
<style>:root{color-scheme:light dark}body{font:16px/1.5 system-ui,sans-serif;max-width:76em;margin:auto;padding:1em}
pre{overflow:auto;padding:.7em;background:#8881;font-size:14px}h2{font-size:1.1em;margin:1em 0 .2em}iframe{width:100%;height:95vh;border:1px solid #888}</style>
<h1>{{.Row.Student}}: {{.Row.Score}} of {{.Row.Max}} points</h1>
{{range .Remarks}}<p>{{.}}</p>{{end}}
{{range .Row.Claims}}<h2>{{if eq .Status "pass"}}✓{{else}}✗{{end}} {{.Name}} ({{.Score}} of {{.Max}})</h2>
{{if ne .Status "pass"}}<pre>{{.Output}}</pre>{{end}}{{end}}
{{if .Runs}}<h2>Step through what went wrong</h2><iframe title="The runs" sandbox="allow-scripts" srcdoc="{{.Runs}}"></iframe>{{end}}
</html>
`

// Feedback writes a student's page. Runs, unless it is empty, is a page that steps through
// the false claims.
func Feedback(w io.Writer, row *specs.Row, runs string) error {
	return template.Must(template.New("").Parse(feedbackPage)).Execute(w, map[string]any{"Row": gradeRowOf(row), "Remarks": row.Remarks, "Runs": runs})
}
