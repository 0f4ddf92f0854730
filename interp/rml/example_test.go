package rml_test

import (
	"context"
	"log"
	"os"

	"rmlcheck/interp/rml"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func Example() {
	ctx := context.Background()
	system, err := rml.Language().Load(ctx, parse.NewSource("a.rml", "let () = print (6 * 7)"), semantics.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for run := system.Start(ctx, semantics.RunOptions{Output: os.Stdout}); run.Ready() > 0; {
		run.Take(0)
	}
	// Output: 42
}
