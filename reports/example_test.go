package reports_test

import (
	"log"
	"os"

	"rmlcheck/parse"
	"rmlcheck/reports"
)

// Show a located error as the command does.
func ExampleError() {
	source := parse.NewSource("half.rml", "let half = 1 / 0")
	fault := &parse.Error{Kind: parse.RuntimeError, Span: source.Span(11, 16), Message: "division by zero"}
	if err := reports.Error(os.Stdout, fault, reports.Style{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// half.rml:1:12: runtime error: division by zero
	//      1 | let half = 1 / 0
	//        |            ^^^^^
}
