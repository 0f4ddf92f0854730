package aeff

import (
	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
)

type opcode uint8

// The opcodes. Those up to opLambda are expressions, which only build a value.
// The operands of all but opLet are expressions.
const (
	opVariable  opcode = iota // slot
	opConstant                // value
	opBuild                   // a term like value, with the kids args
	opList                    // args
	opLambda                  // arms, capturing saved; slot names it within itself
	opLet                     // let arms[0].pattern = args[0] in next, which needs saved
	opApply                   // args[0] args[1]
	opPrimitive               // primitive args
	opMatch                   // match args[0] with arms
	opSend                    // operation args[0]; with no operation, Millet's result
	opPromise                 // operation, the body args[0], at args[1]
	opAwait                   // args[0]
	opUnbox                   // args[0]
	opSpawn                   // the function args[0]
)

// A slot is the register of a variable. Every variable of a program has its
// own; closures and frames save and restore the ones that they need.
type slot int32

const noSlot slot = -1

// code is a node of the compiled program, in A-normal form.
type code struct {
	op        opcode
	primitive primitive
	strict    bool // a mismatch aborts the program
	idle      bool // waiting at this await forever is intended
	inert     bool // this handler's body always returns, and does nothing else
	slot      slot
	site      uint32 // its place in the program's sites; 0 in the library
	hash      uint64
	may       mask
	free      []slot // sorted
	saved     []slot
	args      []*code
	arms      []arm
	next      *code
	value     *term
	operation *syntax.Operation
	span      parse.Span
	// text is a string's bytes, the name of a constructor or a ref, the role
	// of a process, or the top-level name that holds a match or a let.
	text string
}

// user reports whether the code is from the program's own file.
func (c *code) user() bool { return c.number() != 0 }

// number returns the site of code that may be nil.
func (c *code) number() uint32 {
	if c == nil {
		return 0
	}
	return c.site
}

// where returns the place of user code, and nowhere for other code.
func (c *code) where() parse.Span {
	if !c.user() {
		return parse.Span{}
	}
	return c.span
}

func hearing(operation *syntax.Operation) mask {
	return firstOperation << (operation.Index % handlerBits)
}

type arm struct {
	pattern *pattern
	body    *code
}

// The constructors of lists.
var (
	emptyList = newTerm(kVariant, &code{text: syntax.Nil}, 0)
	consCode  = &code{text: syntax.Cons}
)

func cons(head, tail *term) *term { return newTerm(kVariant, consCode, 1, newTuple(head, tail)) }

// build evaluates an expression.
func (c *code) build(registers []*term) *term {
	switch c.op {
	case opVariable:
		return registers[c.slot]
	case opConstant:
		return c.value
	case opList:
		list := emptyList
		for i := len(c.args) - 1; i >= 0; i-- {
			list = cons(c.args[i].build(registers), list)
		}
		return list
	case opLambda:
		closure := allocate(len(c.saved))
		for i, s := range c.saved {
			closure.kids[i] = registers[s]
		}
		return closure.complete(kClosure, c, 0)
	}
	built := allocate(len(c.args))
	for i, arg := range c.args {
		built.kids[i] = arg.build(registers)
	}
	return built.complete(c.value.kind, c.value.code, c.value.n)
}
