package main

// The Go API is frozen as a list of facts about types, one a line, so that an
// addition changes no line. A line names a type by one of its public names. To
// check the line, that name is looked up in today's packages, which lets a type
// move or be renamed as long as an alias stays behind.

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFrozenAPI(t *testing.T) {
	present := newAPI(publicPackages(t))
	checkFrozen(t, "api.txt", present.facts(), present.reword)
}

// publicPackages loads what another module can import, from the compiler's export data.
func publicPackages(t *testing.T) (packages []*types.Package) {
	public := map[string]bool{}
	for name, file := range productFiles(t) {
		if file.Name.Name != "main" && !strings.Contains("/"+name, "/internal/") {
			public["rmlcheck/"+path.Dir(name)] = true
		}
	}
	paths := slices.Sorted(maps.Keys(public))
	list := exec.Command("go", append([]string{"list", "-export", "-f", "{{.Export}}"}, paths...)...)
	list.Stderr = os.Stderr
	listed, err := list.Output()
	require.NoError(t, err)
	exports := strings.Split(strings.TrimSpace(string(listed)), "\n")
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[slices.Index(paths, path)])
	})
	for _, path := range paths {
		pkg, err := compiled.Import(path)
		require.NoError(t, err)
		packages = append(packages, pkg)
	}
	return packages
}

type api struct {
	objects []types.Object
	types   map[string]types.Type      // by each public name
	names   map[*types.TypeName]string // the one public name that facts use
}

func newAPI(packages []*types.Package) *api {
	a := &api{types: map[string]types.Type{}, names: map[*types.TypeName]string{}}
	for _, pkg := range packages {
		for _, name := range pkg.Scope().Names() {
			object := pkg.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			a.objects = append(a.objects, object)
			if declared, ok := object.(*types.TypeName); ok {
				a.types[qualified(object)] = object.Type()
				if named, ok := types.Unalias(object.Type()).(*types.Named); ok && (!declared.IsAlias() || a.names[named.Obj()] == "") {
					a.names[named.Obj()] = qualified(object)
				}
			}
		}
	}
	return a
}

func qualified(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), "rmlcheck/") + "." + object.Name()
}

var qualifiedName = regexp.MustCompile(`\w[\w/]*\.\w+`)

// reword calls each type in a fact what today's facts call it.
func (a *api) reword(fact string) string {
	return qualifiedName.ReplaceAllStringFunc(fact, func(name string) string {
		if named, ok := types.Unalias(a.types[name]).(*types.Named); ok {
			return a.names[named.Obj()]
		}
		return name
	})
}

func (a *api) facts() (facts []string) {
	for _, object := range a.objects {
		in, name, _ := strings.Cut(qualified(object), ".")
		switch object.(type) {
		case *types.Const:
			facts = append(facts, in+": const "+name+" "+a.text(object.Type()))
		case *types.Var:
			facts = append(facts, in+": var "+name+" "+a.text(object.Type()))
		case *types.Func:
			facts = append(facts, in+": func "+name+strings.TrimPrefix(a.text(object.Type()), "func"))
		case *types.TypeName:
			for _, fact := range a.typeFacts(object.Type()) {
				facts = append(facts, in+": type "+name+" "+fact)
			}
		}
	}
	return facts
}

func (a *api) typeFacts(t types.Type) []string {
	facts := []string{"is " + a.text(t)}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.TypeParams().Len() > 0 {
		facts = []string{"takes " + a.constraints(named.TypeParams())}
	}
	if types.Comparable(t) {
		facts = append(facts, "is comparable")
	}
	switch under := t.Underlying().(type) {
	case *types.Struct:
		facts = append(facts, "is a struct")
		for field := range under.Fields() {
			if field.Exported() {
				facts = append(facts, "has field "+a.field(field))
			}
		}
	case *types.Interface:
		facts = append(facts, "is an interface")
		var required []string
		for method := range under.Methods() {
			required = append(required, method.Name())
		}
		if !slices.ContainsFunc(required, func(name string) bool { return !token.IsExported(name) }) {
			facts = append(facts, "can be implemented with only {"+strings.Join(required, ", ")+"}")
		}
	default:
		facts = append(facts, "is based on "+a.text(under))
	}
	for has, receiver := range map[string]types.Type{"has method ": t, "has pointer method ": types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, has+method.Obj().Name()+strings.TrimPrefix(a.text(method.Type()), "func"))
			}
		}
	}
	return facts
}

func (a *api) field(field *types.Var) string {
	if field.Embedded() {
		return field.Name() + " " + a.text(field.Type()) + ", embedded"
	}
	return field.Name() + " " + a.text(field.Type())
}

// text writes a type without its aliases or the names of its parameters, which are free to change.
func (a *api) text(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Named:
		name, public := a.names[t.Obj()]
		if !public {
			name = qualified(t.Obj())
		}
		if t.TypeArgs().Len() > 0 {
			name += "[" + joined(t.TypeArgs().Types(), a.text) + "]"
		}
		return name
	case *types.TypeParam:
		return fmt.Sprint("$", t.Index())
	case *types.Pointer:
		return "*" + a.text(t.Elem())
	case *types.Slice:
		return "[]" + a.text(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.text(t.Elem()))
	case *types.Map:
		return "map[" + a.text(t.Key()) + "]" + a.text(t.Elem())
	case *types.Chan:
		return [...]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()] + a.text(t.Elem())
	case *types.Struct:
		return "struct{" + joined(t.Fields(), a.field) + "}"
	case *types.Signature:
		typeOf := func(v *types.Var) string { return a.text(v.Type()) }
		text := "func" + a.constraints(t.TypeParams()) + "(" + joined(t.Params().Variables(), typeOf)
		if t.Variadic() {
			text += "..."
		}
		return text + ") (" + joined(t.Results().Variables(), typeOf) + ")"
	default:
		return strings.ReplaceAll(types.TypeString(t, nil), "interface{}", "any")
	}
}

func (a *api) constraints(parameters *types.TypeParamList) string {
	if parameters.Len() == 0 {
		return ""
	}
	return "[" + joined(parameters.TypeParams(), func(p *types.TypeParam) string { return a.text(p.Constraint()) }) + "]"
}

func joined[T any](items func(func(T) bool), text func(T) string) string {
	var texts []string
	for item := range items {
		texts = append(texts, text(item))
	}
	return strings.Join(texts, ", ")
}

func TestAPIComparison(t *testing.T) {
	const released = `
		type Kind uint8
		const First Kind = 0
		var Default Point
		type Point struct{ X int; Kind Kind }
		func (Point) Norm() int
		func (*Point) Move(by int)
		type Shape interface{ At(Point) []Kind }
		type Sealed interface{ sealed() }
		type Box[T any] struct{ Item T }
		func Draw(s Shape, boxes ...Box[Point]) error`
	for _, c := range []struct{ name, old, new, broken string }{
		{"a parameter renamed", "by int", "distance int", ""},
		{"a type parameter renamed", "[T any] struct{ Item T }", "[U any] struct{ Item U }", ""},
		{"a function added", "var Default", "func New() Point; var Default", ""},
		{"a field added", "X int;", "X, Y int;", ""},
		{"a method added to a sealed interface", "sealed()", "sealed(); More()", ""},
		{"a pointer receiver made a value", "(*Point) Move", "(Point) Move", ""},
		{"a type renamed behind an alias", "type Point struct", "type Point = Vector; type Vector struct", ""},
		{"a type hidden behind an alias", "type Kind uint8", "type Kind = kind; type kind uint8", ""},
		{"a type moved behind an alias", "type Kind uint8", "type Kind = other.Sort", ""},
		{"a generic type behind an alias", "type Box[T any] struct", "type Box[T any] = Crate[T]; type Crate[T any] struct", ""},

		{"a function removed", "func Draw", "func draw", "func Draw"},
		{"a field removed", "X int;", "", "field X"},
		{"a method removed", "func (Point) Norm() int", "", "Norm"},
		{"a constant made a variable", "const First", "var First", "const First"},
		{"a variable's type changed", "Default Point", "Default *Point", "var Default"},
		{"a parameter changed", "by int", "by int64", "Move"},
		{"a variadic parameter made a slice", "...Box", "[]Box", "func Draw"},
		{"a type argument changed", "Box[Point]", "Box[Kind]", "func Draw"},
		{"a constraint narrowed", "[T any]", "[T comparable]", "Box takes"},
		{"a value receiver made a pointer", "(Point) Norm", "(*Point) Norm", "has method Norm"},
		{"an underlying type changed", "Kind uint8", "Kind int", "based on uint8"},
		{"a type replaced by its like", "Kind Kind", "Kind other.Sort", "field Kind"},
		{"a struct made incomparable", "X int;", "X int; tags []string;", "Point is comparable"},
		{"a method added to an open interface", "[]Kind }", "[]Kind; Area() int }", "Shape can be implemented"},
		{"an open interface sealed", "[]Kind }", "[]Kind; sealed() }", "Shape can be implemented"},
	} {
		t.Run(c.name, func(t *testing.T) {
			require.Contains(t, released, c.old)
			present := apiOf(t, strings.Replace(released, c.old, c.new, 1))
			broken := brokenPromises(apiOf(t, released).facts(), present.facts(), present.reword)
			if c.broken == "" {
				assert.Empty(t, broken)
			} else {
				assert.Contains(t, strings.Join(broken, "\n"), c.broken)
			}
		})
	}
}

// onePackage is an importer that knows a single package.
type onePackage struct{ *types.Package }

func (p onePackage) Import(string) (*types.Package, error) { return p.Package, nil }

// apiOf gives the API of a package of the declarations, and of one that they may use.
func apiOf(t *testing.T, declarations string) *api {
	check := func(name, text string, imported *types.Package) *types.Package {
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, name+".go", "package "+name+";"+text, 0)
		require.NoError(t, err)
		config := types.Config{Importer: onePackage{imported}, IgnoreFuncBodies: true}
		pkg, err := config.Check(name, positions, []*ast.File{file}, nil)
		require.NoError(t, err)
		return pkg
	}
	other := check("other", "type Sort uint8", nil)
	return newAPI([]*types.Package{check("shapes", `import "other";`+declarations, other), other})
}
