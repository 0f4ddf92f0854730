package parse_test

import (
	"fmt"
	"log"

	"rmlcheck/parse"
)

func Example() {
	files := parse.InMemory(map[string]string{"a.rml": "let x =\r\n  y"})
	source, err := files.Load("a.rml")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(&parse.Error{Kind: parse.TypeError, Span: source.Span(10, 11), Message: "y is not defined"})
	// Output: a.rml:2:3: type error: y is not defined
}
