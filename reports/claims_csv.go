package reports

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/parse"
	"rmlcheck/specs"
)

// A submission is a program and all the claims that were checked on it.
type submission struct {
	program string
	claims  []*specs.Claim
}

func (s *submission) status() specs.Status { return (&specs.Suite{Claims: s.claims}).Status() }

func rowsOf(report *specs.Report) (rows []*submission) {
	byProgram := map[string]*submission{}
	for _, suite := range report.Suites {
		program := cmp.Or(suite.Program, suite.File)
		if byProgram[program] == nil {
			byProgram[program] = &submission{program: program}
			rows = append(rows, byProgram[program])
		}
		byProgram[program].claims = append(byProgram[program].claims, suite.Claims...)
	}
	return rows
}

// ClaimsCSV writes a row for each program: its status, how many claims have each
// status, a column for each claim, and the message of the first claim that has
// the row's status. A pass has a message only if a whole claim has a warning.
func ClaimsCSV(w io.Writer, report *specs.Report) error {
	statuses := []specs.Status{specs.Pass, specs.Fail, specs.Incomplete, specs.Error}
	header := []string{"program", "status", "passed", "failed", "incomplete", "errors"}
	columns, taken := map[parse.Span]int{}, map[string]bool{"message": true}
	for _, name := range header {
		taken[name] = true
	}
	for _, suite := range report.Suites {
		for _, c := range suite.Claims {
			if _, ok := columns[c.Span]; ok {
				continue
			}
			name := c.Name
			if taken[name] {
				name = fmt.Sprintf("%s (%s:%d)", name, suite.File, c.Span.Line())
			}
			columns[c.Span], taken[name], header = len(header), true, append(header, name)
		}
	}
	table := [][]string{append(header, "message")}
	for _, row := range rowsOf(report) {
		cells, status := make([]string, len(header)+1), row.status()
		cells[0], cells[1] = row.program, string(status)
		for i, counted := range statuses {
			cells[2+i] = strconv.Itoa(countStatus(row.claims, counted))
		}
		for _, c := range row.claims {
			cells[columns[c.Span]] = string(c.Status)
			if c.Status == status {
				cells[len(header)] = cmp.Or(cells[len(header)], remarkOn(c))
			}
		}
		table = append(table, cells)
	}
	return writeCSV(w, table)
}

// writeCSV writes a table for a spreadsheet. Excel reads it as UTF-8 only if it starts
// with a byte-order mark, which other readers mind, so only text beyond ASCII gets one.
func writeCSV(w io.Writer, table [][]string) error {
	mark := ""
	for _, cells := range table {
		for i := range cells {
			if cells[i] = inertCell(cells[i]); strings.ContainsFunc(cells[i], func(r rune) bool { return r >= utf8.RuneSelf }) {
				mark = "\ufeff"
			}
		}
	}
	if _, err := io.WriteString(w, mark); err != nil {
		return err
	}
	return csv.NewWriter(w).WriteAll(table)
}

func remarkOn(c *specs.Claim) string {
	if c.Status != specs.Pass {
		return c.Message
	}
	for _, warning := range c.Warnings {
		if warning.Span == c.Span {
			return warning.Text
		}
	}
	return ""
}

// inertCell puts an apostrophe before what a spreadsheet would take for a formula.
// Some split lines at semicolons, so a cell may also start after one of those.
func inertCell(text string) string {
	parts := strings.Split(parse.Printable(text), ";")
	for i, part := range parts {
		if start := strings.TrimLeft(part, ` "`); strings.IndexAny(start, "=+-@＝＋－＠") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
