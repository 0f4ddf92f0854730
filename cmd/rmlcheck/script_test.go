package main

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite expected files from what the tests see")

// TestMain puts the test binary on the PATH as rmlcheck.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"rmlcheck": main})
}

func TestScripts(t *testing.T) {
	schema := strictSchema(t)
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: *update,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":  scriptStatus,
			"capture": scriptCapture,
			"schema": func(ts *testscript.TestScript, _ bool, args []string) {
				report, err := jsonschema.UnmarshalJSON(strings.NewReader(ts.ReadFile(args[0])))
				ts.Check(err)
				ts.Check(schema.Validate(report))
			},
		},
	})
}

// scriptStatus is "status N COMMAND...".
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	got, err := exitCode(ts.Exec(args[1], args[2:]...))
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d, not %s", got, args[0])
	}
}

func exitCode(err error) (int, error) {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode(), nil
	}
	return 0, err
}

// scriptCapture is "capture NAME REGEXP".
func scriptCapture(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile(args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if match == nil {
		ts.Fatalf("no match for %#q in stdout", args[1])
	}
	ts.Setenv(args[0], match[1])
}

// strictSchema returns the published schema, changed to refuse fields that it does not describe.
func strictSchema(t *testing.T) *jsonschema.Schema {
	text, err := os.ReadFile("../../docs/report.schema.json")
	require.NoError(t, err)
	strict := strings.ReplaceAll(string(text), `"properties":`, `"additionalProperties": false, "properties":`)
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(strict))
	require.NoError(t, err)
	compiler := jsonschema.NewCompiler()
	require.NoError(t, compiler.AddResource("report.schema.json", document))
	schema, err := compiler.Compile("report.schema.json")
	require.NoError(t, err)
	return schema
}

// An outcome is what one command line gave.
type outcome struct {
	status         status
	stdout, stderr string
}

// invoke runs a command line in this process.
func invoke(args ...string) outcome {
	var stdout, stderr strings.Builder
	a := &app{stdin: strings.NewReader(""), stdout: &stdout, stderr: &stderr}
	return outcome{a.execute(args), stdout.String(), stderr.String()}
}
