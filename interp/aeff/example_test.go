package aeff_test

import (
	"context"
	"log"
	"os"

	"rmlcheck/interp/aeff"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func Example() {
	ctx := context.Background()
	system, err := aeff.Language().Load(ctx, parse.NewSource("a.aeff", "operation ping : int  run send ping 1"), semantics.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for run := system.Start(ctx, semantics.RunOptions{Output: os.Stdout}); run.Ready() > 0; {
		run.Take(0)
	}
	// Output: ↑ ping 1
}
