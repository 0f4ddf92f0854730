package main

// These tests hold later releases to what earlier ones promised: each line of a
// file in testdata/frozen must still be true, and testdata/v1 must still be read.

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/types"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func checkFrozen(t *testing.T, name string, present []string) {
	t.Helper()
	slices.Sort(present)
	present = slices.Compact(present)
	file := filepath.Join("testdata", "frozen", name)
	if *update {
		require.NoError(t, os.WriteFile(file, []byte(strings.Join(present, "\n")+"\n"), 0o666))
	}
	promised, err := os.ReadFile(file)
	require.NoError(t, err)
	require.NotEmpty(t, promised)
	for line := range strings.Lines(string(promised)) {
		if line = strings.TrimSpace(line); !slices.Contains(present, line) {
			t.Errorf("%s promises what is gone or changed: %s", file, line)
		}
	}
}

func TestFrozenFlags(t *testing.T) {
	var lines []string
	root := (&app{}).rootCommand()
	for _, command := range append(root.Commands(), root) {
		lines = append(lines, command.CommandPath())
		command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			name := command.CommandPath() + " --" + flag.Name
			lines = append(lines, name)
			if flag.Shorthand != "" {
				lines = append(lines, command.CommandPath()+" -"+flag.Shorthand)
			}
			if value, ok := flag.Value.(interface{ completions() []string }); ok {
				for _, word := range value.completions() {
					lines = append(lines, name+" "+word)
				}
			}
		})
	}
	checkFrozen(t, "flags.txt", lines)
}

func TestFrozenJSON(t *testing.T) {
	var lines []string
	for _, commandLine := range []string{
		"explore faults.rml --set n=2",
		"explore faults.rml --max-states 2",
		"explore faults.rml --strategy random --runs 20 --shard 1/2",
		"explore faults.rml --strategy bounded",
		"explore race.aeff",
		"test faults.spec",
	} {
		args := strings.Fields(commandLine + " --format json")
		args[1] = filepath.Join("testdata", "v1", args[1])
		var report any
		got := invoke(args...)
		require.NoError(t, json.Unmarshal([]byte(got.stdout), &report), got.stderr)
		lines = append(lines, jsonFields(args[0]+" ", report)...)
	}
	checkFrozen(t, "json.txt", lines)
}

// jsonFields lists the path and the type of everything in a JSON value.
func jsonFields(at string, value any) (lines []string) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			lines = append(lines, jsonFields(at+"."+name, field)...)
		}
	case []any:
		for _, item := range value {
			lines = append(lines, jsonFields(at+"[]", item)...)
		}
	case float64:
		lines = []string{at + " number"}
	default:
		lines = []string{fmt.Sprintf("%s %T", at, value)}
	}
	return lines
}

func TestFrozenAPI(t *testing.T) {
	var lines []string
	for name, file := range productFiles(t) {
		if file.Name.Name == "main" || strings.Contains("/"+name, "/internal/") || !ast.FileExports(file) {
			continue
		}
		for _, declaration := range file.Decls {
			for _, line := range declared(declaration) {
				lines = append(lines, path.Dir(name)+": "+line)
			}
		}
	}
	checkFrozen(t, "api.txt", lines)
}

// declared describes an exported declaration: a line for it, and one for each
// field or method, so that adding one changes no line.
func declared(declaration ast.Decl) (lines []string) {
	if function, ok := declaration.(*ast.FuncDecl); ok {
		if function.Recv == nil {
			return []string{"func " + function.Name.Name + signature(function.Type)}
		}
		if receiver := types.ExprString(function.Recv.List[0].Type); ast.IsExported(strings.TrimPrefix(receiver, "*")) {
			return []string{"func (" + receiver + ") " + function.Name.Name + signature(function.Type)}
		}
		return nil
	}
	general := declaration.(*ast.GenDecl)
	for _, spec := range general.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				lines = append(lines, strings.TrimSpace(general.Tok.String()+" "+name.Name+" "+typeText(spec.Type)))
			}
		case *ast.TypeSpec:
			switch kind := spec.Type.(type) {
			case *ast.StructType:
				lines = append(lines, members("type "+spec.Name.Name+" struct", kind.Fields)...)
			case *ast.InterfaceType:
				lines = append(lines, members("type "+spec.Name.Name+" interface", kind.Methods)...)
			default:
				lines = append(lines, "type "+spec.Name.Name+" "+typeText(kind))
			}
		}
	}
	return lines
}

func members(owner string, fields *ast.FieldList) []string {
	lines := []string{owner}
	for _, field := range fields.List {
		if len(field.Names) == 0 {
			lines = append(lines, owner+", "+typeText(field.Type))
		}
		for _, name := range field.Names {
			lines = append(lines, owner+", "+name.Name+" "+typeText(field.Type))
		}
	}
	return lines
}

func typeText(expr ast.Expr) string {
	switch expr := expr.(type) {
	case nil:
		return ""
	case *ast.FuncType:
		return "func" + signature(expr)
	}
	return types.ExprString(expr)
}

// signature leaves out the names of parameters, which are free to change.
func signature(function *ast.FuncType) string {
	list := func(fields *ast.FieldList) string {
		var texts []string
		for _, field := range fields.List {
			texts = append(texts, slices.Repeat([]string{typeText(field.Type)}, max(len(field.Names), 1))...)
		}
		return "(" + strings.Join(texts, ", ") + ")"
	}
	if function.Results == nil {
		return list(function.Params)
	}
	return list(function.Params) + " " + list(function.Results)
}

func TestVersion1StillReads(t *testing.T) {
	t.Chdir(filepath.Join("testdata", "v1"))

	replayed := invoke("run", "faults.rml", "--schedule", "@schedule.txt")
	assert.Equal(t, statusFindings, replayed.status)
	assert.Regexp(t, `^faults.rml:\d+:\d+: runtime error: `, replayed.stderr)

	tested := invoke("test", "faults.spec", "--format", "json")
	assert.Equal(t, statusFindings, tested.status, tested.stderr)
	assert.Equal(t, 1, strings.Count(tested.stdout, `"fail"`))

	merged := invoke("merge", "shard-1.json", "shard-2.json")
	assert.Equal(t, statusFindings, merged.status)
	assert.Empty(t, merged.stderr)
	assert.Contains(t, merged.stdout, "runtime-error: ")
}
