package aeff_test

import (
	"context"
	"fmt"

	"rmlcheck/parse"
	"rmlcheck/parse/aeff"
)

func Example() {
	_, err := aeff.Parse(context.Background(), parse.NewSource("a.mlt", "run 1 + true"), aeff.Options{})
	fault := parse.Errors(err)[0]
	fmt.Println(fault.Span, fault.Kind)
	// Output: a.mlt:1:9 type
}
