package reports

import (
	"bufio"
	"crypto/sha256"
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

// ErrorGitHub writes why a program could not be loaded, as annotations.
func ErrorGitHub(w io.Writer, file string, err error) error {
	return writeGitHub(w, noticesOfError(file, err), "error")
}

// GitHub keeps so many characters of an annotation, and so many of each level from a step.
const annotationLength, annotationsKept = 4096, 10

func writeGitHub(w io.Writer, notices []notice, summary string) error {
	out := bufio.NewWriter(w)
	counts := map[bool]int{}
	var echoes, unsaid []notice
	for _, n := range notices {
		if counts[n.warning]++; counts[n.warning] > annotationsKept || !annotate(out, n) {
			unsaid = append(unsaid, n)
		}
		if echo, ok := n.inProgram(); ok {
			echoes = append(echoes, echo)
		}
	}
	for _, echo := range echoes[:max(min(len(echoes), annotationsKept-counts[false]), 0)] {
		annotate(out, echo)
	}
	for _, n := range unsaid {
		// The text cannot hold its own hash, so no line of it can be taken for a command.
		text := n.text()
		token := fmt.Sprintf("%.12x", sha256.Sum256([]byte(text)))
		fmt.Fprintf(out, "::group::%s\n::stop-commands::%s\n%s\n::%[2]s::\n::endgroup::\n", githubData(parse.Printable(n.span.String()+": "+n.title)), token, text)
	}
	fmt.Fprintln(out, "rmlcheck:", summary)
	return out.Flush()
}

// annotate writes a notice with its replay commands first. It reports whether all of it fits.
func annotate(out io.Writer, n notice) (whole bool) {
	var replays, rest []string
	for line := range strings.SplitSeq(n.text(), "\n") {
		if command, ok := strings.CutPrefix(strings.TrimLeft(line, " "), "replay: "); ok {
			replays = append(replays, "replay: "+command)
		} else if line != "" || len(rest) > 0 && rest[len(rest)-1] != "" {
			rest = append(rest, line)
		}
	}
	const more = "\n(the log of this step has the rest)"
	text := strings.TrimSpace(strings.Join(append(replays, rest...), "\n"))
	if whole = len(text) <= annotationLength; !whole {
		if len(replays) > 0 && len(strings.Join(replays, "\n")) > annotationLength*3/4 {
			text = strings.Join(rest, "\n") // a part of a command is of no use
		}
		text = strings.ToValidUTF8(text[:min(len(text), annotationLength-len(more))], "") + more
	}
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	place := ""
	if n.path() != "" {
		place = "file=" + property.Replace(parse.Printable(filepath.ToSlash(filepath.Clean(n.path())))) + ","
	}
	if !n.span.IsZero() {
		place += fmt.Sprintf("line=%d,col=%d,", n.span.Line(), n.span.Column())
	}
	fmt.Fprintf(out, "::%s %stitle=%s::%s\n", n.level(), place, property.Replace(parse.Printable(n.title)), githubData(text))
	return whole
}

func githubData(text string) string {
	return strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A").Replace(text)
}

// level is the same word in SARIF and on GitHub.
func (n notice) level() string {
	if n.warning {
		return "warning"
	}
	return "error"
}
