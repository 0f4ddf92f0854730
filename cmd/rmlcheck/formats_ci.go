package main

import (
	"context"
	"io"

	"rmlcheck/explore"
	"rmlcheck/reports"
)

// ciFormats are the formats of explore that CI systems read.
func ciFormats() []format {
	of := func(name string, write func(io.Writer, *explore.Result) error) format {
		return format{name: name, write: func(_ context.Context, w io.Writer, e *exploration) error { return write(w, e.result) }}
	}
	return []format{of("junit", reports.JUnit), of("sarif", reports.SARIF), of("github", reports.GitHub)}
}
