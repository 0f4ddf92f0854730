package reports_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/joshdk/go-junit"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

const (
	markup     = "]]> & <b> %0A ::error:: {0} [a](1)"
	awkward    = markup + "\n::error::x \x1b[2J \x00 \xff"
	awkwardRML = "=a, b: #1 é\x1b.rml"
)

// awkwardModel prints awkward text, and then fails with it, or counts forever.
type awkwardModel struct{ span parse.Span }

func (awkwardModel) Initial() int               { return 0 }
func (awkwardModel) Judge(int) semantics.Ending { return semantics.Ending{} }

func (m awkwardModel) Steps(n int) []semantics.Transition[int] {
	step := semantics.Step{Actor: semantics.Actor{Name: "main"}, Span: m.span}
	failing := step
	failing.Failure = &semantics.Finding{Kind: semantics.Assertion, Message: awkward}
	switch n {
	case 0:
		step.Events = []semantics.Event{{Kind: semantics.Print, Text: awkward}}
	case 1:
		return []semantics.Transition[int]{{Step: failing}, {Step: step, To: 2}}
	}
	return []semantics.Transition[int]{{Step: step, To: n + 1}}
}

func awkwardResults(t *testing.T) (*explore.Result, *specs.Report) {
	source := parse.NewSource(awkwardRML, "print "+awkward)
	system := semantics.FromModel(semantics.Info{File: awkwardRML}, awkwardModel{source.Span(0, 5)})
	limits := explore.Options{MaxStates: 50}
	result, err := explore.Explore(t.Context(), system, limits)
	require.NoError(t, err)
	report, err := specs.Check(t.Context(), system, `possibly print
		"=1+1;@a\n::error::\xff": never print
		no findings
		no deadlock
		no dedlock`, specs.Options{Search: limits})
	require.NoError(t, err)
	return result, report
}

// harmless returns what a report writer writes, which must be plain lines of UTF-8.
func harmless[T any](t *testing.T, write func(io.Writer, T) error, value T) string {
	var out bytes.Buffer
	require.NoError(t, write(&out, value))
	require.True(t, utf8.Valid(out.Bytes()))
	require.False(t, bytes.ContainsFunc(out.Bytes(), func(r rune) bool { return r != '\n' && unicode.IsControl(r) }), out.String())
	return out.String()
}

func requireSchema(t *testing.T, path, text string) {
	schema, err := jsonschema.NewCompiler().Compile(path)
	require.NoError(t, err)
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	require.NoError(t, err)
	require.NoError(t, schema.Validate(document))
}

func TestClaimsAsTextAndJSON(t *testing.T) {
	_, report := awkwardResults(t)
	text := harmless(t, func(w io.Writer, r *specs.Report) error {
		return errors.Join(reports.ClaimFaults(w, r, reports.Style{}), reports.Claims(w, r, reports.Style{}, false))
	}, report)
	assert.Contains(t, text, "5 claims: 1 passed, 2 failed, 1 incomplete, 1 not checked")
	assert.NotContains(t, text, "possibly print")

	text = harmless(t, reports.ClaimsJSON, report)
	requireSchema(t, "../docs/claims.schema.json", text)
	var read struct {
		Verdict string
		Claims  []struct{ Status, Schedule string }
	}
	require.NoError(t, json.Unmarshal([]byte(text), &read))
	assert.Equal(t, "findings", read.Verdict)
	for i, status := range []string{"pass", "fail", "fail", "incomplete", "error"} {
		assert.Equal(t, status, read.Claims[i].Status)
		assert.Equal(t, i < 3, read.Claims[i].Schedule != "")
	}
}

func TestJUnitIsReadBack(t *testing.T) {
	result, report := awkwardResults(t)
	for text, want := range map[string]junit.Totals{
		harmless(t, reports.JUnit, result):       {Tests: 6, Failed: 1, Error: 5},
		harmless(t, reports.ClaimsJUnit, report): {Tests: 5, Passed: 1, Failed: 2, Error: 2},
	} {
		suites, err := junit.Ingest([]byte(text))
		require.NoError(t, err)
		require.Len(t, suites, 1)
		assert.Equal(t, want, suites[0].Totals)
		for _, test := range suites[0].Tests {
			if test.Status == junit.StatusFailed {
				assert.Contains(t, test.Error.Error(), markup)
				assert.Contains(t, test.Error.Error(), "replay: rmlcheck run")
			}
		}
	}
}

func TestSARIFFitsItsSchema(t *testing.T) {
	result, report := awkwardResults(t)
	for _, text := range []string{harmless(t, reports.SARIF, result), harmless(t, reports.ClaimsSARIF, report)} {
		requireSchema(t, "testdata/sarif/sarif-2.1.0-rtm.5.json", text)
		type location struct {
			Message          struct{ Text string }
			PhysicalLocation struct{ ArtifactLocation struct{ URI string } }
		}
		var log struct {
			Runs []struct {
				Invocations []struct{ ExecutionSuccessful bool }
				Results     []struct {
					CodeFlows []struct {
						ThreadFlows []struct{ Locations []struct{ Location location } }
					}
				}
			}
		}
		require.NoError(t, json.Unmarshal([]byte(text), &log))
		assert.True(t, log.Runs[0].Invocations[0].ExecutionSuccessful)
		first := log.Runs[0].Results[0].CodeFlows[0].ThreadFlows[0].Locations[0].Location
		assert.Contains(t, first.Message.Text, `main prints \]\]> & <b> %0A ::error:: {{0}} \[a\](1)`)
		uri, err := url.Parse(first.PhysicalLocation.ArtifactLocation.URI)
		require.NoError(t, err)
		assert.Equal(t, awkwardRML, strings.TrimPrefix(uri.Path, "./"))
	}
}

func TestGitHubHasOneLineForEachAnnotation(t *testing.T) {
	result, report := awkwardResults(t)
	for text, annotations := range map[string]int{harmless(t, reports.GitHub, result): 2, harmless(t, reports.ClaimsGitHub, report): 6} {
		lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
		lines = slices.DeleteFunc(lines, func(line string) bool { return !strings.HasPrefix(line, "::") })
		require.Len(t, lines, annotations)
		for _, line := range lines {
			assert.Regexp(t, `^::error file=[^:,]+,(line=\d+,col=\d+,)?title=[^:,]+::.`, line)
		}
		assert.Contains(t, lines[0], "& <b> %250A ::error::")
	}
}

func TestCSVCellsAreNotFormulas(t *testing.T) {
	_, report := awkwardResults(t)
	rows, err := csv.NewReader(strings.NewReader(harmless(t, reports.ClaimsCSV, report))).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 2)
	assert.True(t, strings.HasPrefix(rows[0][7], "'=1+1;'@a"), rows[0][7])
	assert.True(t, strings.HasPrefix(rows[1][0], "'=a, b"), rows[1][0])
	assert.Equal(t, []string{"error", "1", "2", "1", "1", "pass", "fail", "fail", "incomplete", "error"}, rows[1][1:11])
}

func TestCIWritersReportAFailedWrite(t *testing.T) {
	result, report := awkwardResults(t)
	closed, err := os.Open(os.DevNull) // for reading only
	require.NoError(t, err)
	defer closed.Close()
	for _, write := range []func(io.Writer, *explore.Result) error{reports.JUnit, reports.SARIF, reports.GitHub} {
		assert.Error(t, write(closed, result))
	}
	for _, write := range []func(io.Writer, *specs.Report) error{
		reports.ClaimsJSON, reports.ClaimsCSV, reports.ClaimsJUnit, reports.ClaimsSARIF, reports.ClaimsGitHub,
	} {
		assert.Error(t, write(closed, report))
	}
}
