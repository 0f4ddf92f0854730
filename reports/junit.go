package reports

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Time  string      `xml:"time,attr"`
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr"`
	Text    string `xml:",chardata"`
}

// JUnit writes the result of a search as JUnit XML, with a test case for each
// kind of finding. One that a cut search left open is an error, not a skip,
// which CI systems would show as green.
func JUnit(w io.Writer, result *explore.Result) error {
	suite := newJUnitSuite(result.Program.File, result.Elapsed)
	for _, kind := range semantics.Kinds() {
		if slices.Contains(result.Options.Skip, kind) || kind == semantics.DivergentResult && result.Program.Results == semantics.NoResults && result.Results == nil {
			continue
		}
		found := slices.DeleteFunc(slices.Clone(result.Findings), func(f explore.Finding) bool { return f.Kind != kind })
		text := plainText(func(p *printer) {
			p.findings(result.Program.File, describe.DistinctRuns(found))
		})
		c := junitCase{Name: "no " + string(kind), Class: classOf(suite)}
		switch {
		case kind.IsWarning() && len(found) == 0:
			continue
		case kind.IsWarning():
			c.Name, c.Output = labelOf(kind), text
		case len(found) > 0:
			c.Failure = &junitProblem{parse.Printable(found[0].Message), string(kind), text}
		case !result.Complete():
			message := parse.Printable("the search is incomplete: " + result.Cut.Message)
			c.Error = &junitProblem{message, ruleIncomplete, message}
		}
		suite.Cases = append(suite.Cases, c)
	}
	return writeJUnit(w, []junitSuite{suite})
}

// ClaimsJUnit writes the outcome of a test as JUnit XML, with a test case for
// each claim. An incomplete claim is an error.
func ClaimsJUnit(w io.Writer, report *specs.Report) error {
	var suites []junitSuite
	for _, s := range report.Suites {
		suite, taken := newJUnitSuite(suiteName(s), s.Elapsed), map[string]bool{}
		for _, claim := range s.Claims {
			c := junitCase{Name: parse.Printable(claim.Name), Class: classOf(suite)}
			if taken[claim.Name] { // readers keep only one case of a name
				c.Name += fmt.Sprintf(" (line %d)", claim.Span.Line())
			}
			taken[claim.Name] = true
			if claim.Status != specs.Pass {
				n := noticeOfClaim(s, claim)
				if problem := (&junitProblem{parse.Printable(claim.Message), n.rule, n.text()}); claim.Status == specs.Fail {
					c.Failure = problem
				} else {
					c.Error = problem
				}
			}
			for _, warning := range claim.Warnings {
				c.Output += parse.Printable(fmt.Sprintf("%s: warning: %s", warning.Span, warning.Text)) + "\n"
			}
			suite.Cases = append(suite.Cases, c)
		}
		suites = append(suites, suite)
	}
	return writeJUnit(w, suites)
}

// ErrorJUnit writes why a program could not be loaded, as one test case.
func ErrorJUnit(w io.Writer, file string, err error) error {
	suite := newJUnitSuite(file, 0)
	problem := &junitProblem{parse.Printable(noticesOfError(file, err)[0].message), ruleBadInput, plainText(func(p *printer) { p.error(err) })}
	suite.Cases = []junitCase{{Name: "is well-formed", Class: classOf(suite), Error: problem}}
	return writeJUnit(w, []junitSuite{suite})
}

// classOf has no dot but after "rmlcheck": Jenkins takes what is before the last one
// for a package, and would file ping.rml as the class rml.
func classOf(suite junitSuite) string { return "rmlcheck." + strings.ReplaceAll(suite.Name, ".", "_") }

func newJUnitSuite(name string, elapsed time.Duration) junitSuite {
	return junitSuite{Name: parse.Printable(name), Time: fmt.Sprintf("%.3f", elapsed.Seconds())}
}

func (n *junitCounts) add(c junitCase) {
	n.Tests++
	if c.Failure != nil {
		n.Failures++
	}
	if c.Error != nil {
		n.Errors++
	}
}

func writeJUnit(w io.Writer, suites []junitSuite) error {
	all := junitSuites{Name: "rmlcheck", Suites: suites}
	for i := range suites {
		for _, c := range suites[i].Cases {
			suites[i].add(c)
			all.add(c)
		}
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
