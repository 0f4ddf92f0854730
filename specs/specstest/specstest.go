// Package specstest runs claims as subtests of go test, so that -run picks among
// them and a false one fails the test with its schedule. [Run] takes files of
// claims, and [Check] takes claims as a text.
package specstest

import (
	"path/filepath"
	"strings"
	"testing"

	"rmlcheck/reports"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// Run checks the claims at or under the paths, with a subtest for each file and
// within that for each claim. Any claim that does not pass fails its subtest,
// even one that a limit left open. The options need a Loader and its Extensions.
func Run(t *testing.T, options specs.Options, paths ...string) {
	t.Helper()
	report, err := specs.Test(t.Context(), paths, options)
	stopOn(t, err)
	for _, suite := range report.Suites {
		name := filepath.ToSlash(suite.File)
		if len(options.Programs) > 0 {
			name += "/" + filepath.ToSlash(suite.Program)
		}
		t.Run(name, func(t *testing.T) { runSuite(t, suite) })
	}
}

// Check checks claims, written as in a spec file, on a System, with a subtest for each.
func Check(t *testing.T, system semantics.System, claims string) {
	t.Helper()
	report, err := specs.Check(t.Context(), system, claims, specs.Options{})
	stopOn(t, err)
	runSuite(t, report.Suites[0])
}

// The reports below are written to a strings.Builder, which does not fail.

func stopOn(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		var text strings.Builder
		_ = reports.Error(&text, err, reports.Style{})
		t.Fatal("\n" + text.String())
	}
}

func runSuite(t *testing.T, suite *specs.Suite) {
	t.Helper()
	for _, claim := range suite.Claims {
		t.Run(claim.Name, func(t *testing.T) {
			t.Helper()
			alone := &specs.Report{Suites: []*specs.Suite{{File: suite.File, Program: suite.Program, Claims: []*specs.Claim{claim}}}}
			var text strings.Builder
			_ = reports.ClaimFaults(&text, alone, reports.Style{})
			switch {
			case claim.Status != specs.Pass:
				_ = reports.Claims(&text, alone, reports.Style{}, false)
				t.Error("\n" + text.String())
			case text.Len() > 0:
				t.Log("\n" + text.String())
			}
		})
	}
}
