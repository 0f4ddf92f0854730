package reports

import (
	"io"

	"rmlcheck/explore"
	"rmlcheck/specs"
)

type jsonClaims struct {
	Version int             `json:"version"`
	Verdict explore.Verdict `json:"verdict"`
	Claims  []jsonClaim     `json:"claims"`
}

type jsonClaim struct {
	File          jsonText     `json:"file"`
	Line          int          `json:"line"`
	Name          jsonText     `json:"name"`
	Program       jsonText     `json:"program"`
	Status        specs.Status `json:"status"`
	Message       jsonText     `json:"message"`
	Schedule      string       `json:"schedule,omitempty"`
	OtherSchedule string       `json:"other_schedule,omitempty"`
	Loop          int          `json:"loop,omitempty"`
	Warnings      []jsonText   `json:"warnings,omitempty"`
}

// ClaimsJSON writes the outcome of a test as docs/claims.schema.json describes.
func ClaimsJSON(w io.Writer, report *specs.Report) error {
	out := jsonClaims{Version: jsonVersion, Verdict: report.Verdict(), Claims: []jsonClaim{}}
	for _, suite := range report.Suites {
		for _, c := range suite.Claims {
			claim := jsonClaim{
				File: jsonText(suite.File), Line: c.Span.Line(), Name: jsonText(c.Name),
				Program: jsonText(suite.Program), Status: c.Status, Message: jsonText(c.Message),
			}
			if c.Trace != nil {
				claim.Schedule, claim.Loop = c.Trace.Schedule.String(), c.Trace.Schedule.Loop
			}
			if len(c.Findings) > 0 && c.Findings[0].Other != nil {
				claim.OtherSchedule = c.Findings[0].Other.Schedule.String()
			}
			for _, warning := range c.Warnings {
				claim.Warnings = append(claim.Warnings, jsonText(warning.Text))
			}
			out.Claims = append(out.Claims, claim)
		}
	}
	return writeIndented(w, out)
}
