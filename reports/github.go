package reports

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/specs"
)

// GitHub writes the result of a search as annotations for GitHub Actions, and
// then a line with the verdict.
func GitHub(w io.Writer, result *explore.Result) error {
	summary := fmt.Sprintf("%s, %s", result.Verdict(), describe.Count(result.States, "state"))
	return writeGitHub(w, noticesOfSearch(result), summary)
}

// ClaimsGitHub writes an annotation for each claim that does not hold, and then
// a line that counts the claims.
func ClaimsGitHub(w io.Writer, report *specs.Report) error {
	return writeGitHub(w, noticesOfTest(report), fmt.Sprintf("%s, %s", report.Status(), countClaims(allClaims(report))))
}

func writeGitHub(w io.Writer, notices []notice, summary string) error {
	data := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	out := bufio.NewWriter(w)
	for _, n := range notices {
		place := ""
		if n.path() != "" {
			place = "file=" + property.Replace(parse.Printable(filepath.ToSlash(filepath.Clean(n.path())))) + ","
		}
		if !n.span.IsZero() {
			place += fmt.Sprintf("line=%d,col=%d,", n.span.Line(), n.span.Column())
		}
		fmt.Fprintf(out, "::%s %stitle=%s::%s\n", n.level(), place, property.Replace(parse.Printable(n.title)), data.Replace(n.text))
	}
	fmt.Fprintln(out, "rmlcheck:", summary)
	return out.Flush()
}

// level is the same word in SARIF and on GitHub.
func (n notice) level() string {
	if n.warning {
		return "warning"
	}
	return "error"
}
