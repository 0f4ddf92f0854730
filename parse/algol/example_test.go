package algol_test

import (
	"context"
	"fmt"

	"rmlcheck/parse"
	"rmlcheck/parse/algol"
)

func Example() {
	_, err := algol.Parse(context.Background(), parse.NewSource("a.ma", "dcl a := 0 in @b"), algol.Options{})
	fault := parse.Errors(err)[0]
	fmt.Println(fault.Span, fault.Kind)
	// Output: a.ma:1:16 type
}
