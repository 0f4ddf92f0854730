package formats_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/interp"
	"rmlcheck/parse"
	"rmlcheck/reports/formats"
)

func Example() {
	ctx := context.Background()
	system, err := interp.Load(ctx, "a.rml", interp.Options{Files: parse.InMemory(map[string]string{"a.rml": "let _ = recv self"})})
	if err != nil {
		log.Fatal(err)
	}
	result, err := explore.Explore(ctx, system, explore.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var chart strings.Builder
	if err := formats.WriteSearch(ctx, &chart, formats.OfPath("chart.mmd"), system, result, formats.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(chart.String(), "sequenceDiagram"))
	// Output: true
}
