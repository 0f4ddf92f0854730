package frank

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"

	"rmlcheck/parse"
)

// Options adjust how a program is read.
type Options struct {
	// Root, if not empty, is a folder outside which no file may be included.
	Root string
	// Files is where includes are read.
	Files parse.Files
}

// The built-ins. The infix operators stand under other names.
const (
	prelude = `data Unit = unit
data Bool = true | false
data List X = nil | cons X (List X)
data Ref X =
interface Console = ouch : Char -> Unit | ouint : Int -> Unit | inch : Char
interface RefState = new X : X -> Ref X | read X : Ref X -> X | write X : Ref X -> X -> Unit
plus : Int -> Int -> Int
minus : Int -> Int -> Int
less : Int -> Int -> Bool
greater : Int -> Int -> Bool
eqc : Char -> Char -> Bool
isAlphaNum : Char -> Bool
case : X -> {X -> Y} -> Y`
	suppliedYield = "interface Yield = yield : Unit"
)

// A loader gathers the declarations of a program, and its errors.
type loader struct {
	file
	ctx     context.Context
	program *Program
	prelude *parse.Source // whose type variables no data type of the program hides
	budget  int           // of tokens
	digest  []byte
	errors  []*parse.Error
}

// Parse reads and checks a program. A fault in its text is a *parse.Error, for which
// [parse.Errors] lists any others.
func Parse(ctx context.Context, source *parse.Source, options Options) (*Program, error) {
	files, err := parse.NewIncluder(options.Files, options.Root, ".fk")
	if err != nil {
		return nil, err
	}
	l := &loader{ctx: ctx, program: &Program{}, budget: maxTokens}
	l.prelude = parse.NewSource("built-ins", prelude)
	l.read(l.prelude)
	for _, d := range l.declarations {
		d.builtin = true
	}
	for i, operator := range l.operators {
		if operator.Builtin = true; i < 4 {
			operator.Name = "+-<>"[i : i+1]
		}
	}
	if l.attempt(func() { l.readAll(files, source) }); len(l.errors) == 0 {
		l.attempt(l.check)
	}
	if len(l.errors) > 0 {
		return nil, parse.Join(l.errors[0], l.errors[1:]...)
	}
	sum := sha256.Sum256(l.digest)
	l.program.Digest, l.program.Operators = hex.EncodeToString(sum[:5]), l.operators
	return l.program, nil
}

// attempt runs a part of the work that nothing else depends on, and notes its error.
func (l *loader) attempt(work func()) {
	if len(l.errors) == maxErrors || len(l.errors) > 0 && l.ctx.Err() != nil {
		return
	}
	if err, failed := errors.AsType[*parse.Error](func() (err error) {
		defer parse.Catch(&err)
		work()
		return nil
	}()); failed {
		l.errors = append(l.errors, err)
	}
}

func (l *loader) readAll(files *parse.Includer, root *parse.Source) {
	files.Add(root)
	paths := map[*parse.Source]string{root: root.Name()}
	l.program.Sources = []*parse.Source{root}
	for i := 0; i < len(l.program.Sources); i++ {
		source := l.program.Sources[i]
		l.includes = nil
		l.read(source)
		for _, name := range l.includes {
			included, path, err := files.Read(paths[source], name.text+".fk", name.span)
			switch _, known := paths[included]; {
			case err != nil:
				panic(err)
			case len(paths) > maxFiles:
				refuse(parse.IncludeError, name.span, "", "the program has more than the limit of %d files", maxFiles)
			case !known:
				paths[included], l.program.Sources = path, append(l.program.Sources, included)
			}
		}
	}
}

func (l *loader) read(source *parse.Source) {
	lexer := lexer{source: source, text: source.Text()}
	for _, tokens := range lexer.split(&l.budget) {
		for _, t := range tokens {
			l.digest = append(append(l.digest, strings.TrimSpace(t.span.Text())...), '\n')
		}
		l.attempt(func() {
			checkContext(l.ctx, tokens[0].span)
			(&parser{file: &l.file, tokens: tokens}).declaration()
		})
	}
	l.program.Comments = append(l.program.Comments, lexer.comments...)
}
