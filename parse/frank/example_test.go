package frank_test

import (
	"context"
	"fmt"

	"rmlcheck/parse"
	"rmlcheck/parse/frank"
)

func Example() {
	_, err := frank.Parse(context.Background(), parse.NewSource("a.fk", "main : {Int}\nmain! = 1 + 'a'"), frank.Options{})
	fault := parse.Errors(err)[0]
	fmt.Println(fault.Span, fault.Kind)
	// Output: a.fk:2:13 type
}
