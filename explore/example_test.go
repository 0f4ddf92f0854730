package explore_test

import (
	"context"
	"fmt"
	"log"

	"rmlcheck/explore"
	"rmlcheck/interp"
	"rmlcheck/parse"
)

func Example() {
	ctx := context.Background()
	files := parse.InMemory(map[string]string{"race.rml": "let _ = spawn print with 1  let () = print 2"})
	system, err := interp.Load(ctx, "race.rml", interp.Options{Files: files})
	if err != nil {
		log.Fatal(err)
	}
	result, err := explore.Explore(ctx, system, explore.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Findings[0].Kind, result.Outputs.First(10))
	// Output: divergent-output [12 21]
}
