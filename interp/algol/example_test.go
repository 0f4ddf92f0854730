package algol_test

import (
	"context"
	"log"
	"os"

	"rmlcheck/interp/algol"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func Example() {
	ctx := context.Background()
	system, err := algol.Language().Load(ctx, parse.NewSource("a.ma", "dcl a := 1 in { a := 2; @a }"), semantics.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for run := system.Start(ctx, semantics.RunOptions{Output: os.Stdout}); run.Ready() > 0; {
		run.Take(0)
	}
	// Output: 2
}
