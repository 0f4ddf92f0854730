package interp_test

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
	files := parse.InMemory(map[string]string{"alone.rml": "let _ = recv self"})
	system, err := interp.Load(ctx, "alone.rml", interp.Options{Files: files})
	if err != nil {
		log.Fatal(err)
	}
	result, err := explore.Explore(ctx, system, explore.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range result.Findings {
		fmt.Printf("%s: %s: %s\n", f.Span, f.Kind, f.Message)
	}
	// Output: alone.rml:1:9: deadlock: main waits for itself
}
