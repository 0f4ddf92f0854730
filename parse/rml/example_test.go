package rml_test

import (
	"context"
	"fmt"
	"log"

	"rmlcheck/parse"
	"rmlcheck/parse/rml"
)

func Example() {
	program, err := rml.Parse(context.Background(), parse.NewSource("a.rml", "let n : int = 6  let () = print (n * 7)"), rml.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(program.Defs), program.Defs[0].Pattern.Name)
	// Output: 2 n
}
