package specs_test

import (
	"context"
	"fmt"
	"log"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// loadRML is a specs.Loader.
func loadRML(ctx context.Context, path string, s specs.Settings) (semantics.System, error) {
	program, err := syntax.Load(ctx, path, syntax.Options{Root: s.Root, Set: s.Set})
	if err != nil {
		return nil, err
	}
	return rml.New(ctx, program, rml.Options{Scheduler: s.Scheduler, Idle: s.Idle})
}

// Explore an RML program, and list its findings and its outputs.
func Example_explore() {
	system, err := loadRML(context.Background(), "testdata/relay.rml", specs.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := explore.Explore(context.Background(), system, explore.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range result.Findings {
		fmt.Println(finding.Kind)
	}
	for _, output := range result.Outputs.First(10) {
		fmt.Println(output)
	}
	// Output:
	// divergent-output
	// "[John]""[Mike]""[Timmy]"
	// "[John]""[Timmy]""[Mike]"
}

// Check the claims of a spec file on the RML program of the same name.
func ExampleTest() {
	options := specs.Options{Load: loadRML, Extensions: []string{".rml"}}
	report, err := specs.Test(context.Background(), []string{"testdata/relay.spec"}, options)
	if err != nil {
		log.Fatal(err)
	}
	for _, claim := range report.Suites[0].Claims {
		fmt.Printf("%s: %s\n", claim.Status, claim.Name)
	}
	// Output:
	// pass: no deadlock
	// pass: outputs <= 2
	// pass: John goes first
	// pass: possibly recv "hello" by mike
	// pass: never send /^error/ from timmy
	// pass: ltl G (send "hello" -> F recv "hello")
}
