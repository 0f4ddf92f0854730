package frank_test

import (
	"context"
	"fmt"
	"log"

	"rmlcheck/interp/frank"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func Example() {
	ctx := context.Background()
	system, err := frank.Language().Load(ctx, parse.NewSource("a.fk", "main : {Int}\nmain! = 1 + 2"), semantics.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	run := system.Start(ctx, semantics.RunOptions{})
	for run.Ready() > 0 {
		run.Take(0)
	}
	fmt.Println(run.Judge(nil).Results)
	// Output: [3]
}
