// Package code compiles RML to bytecode for a register machine, and answers
// what the code at each point can still use and do.
//
// A frame is a window of registers. Register 0 holds the running closure; then
// come the arguments, the captured variables (copied in on entry, so that each
// can die by itself), and the locals. A caller puts the callee and its
// arguments in consecutive registers, the callee's window starts at the first
// of them, and the result replaces it. Jumps only go forward: loops are tail
// calls.
package code

import (
	"sync"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// An Op is an operation. In the comments, A, B and C are registers unless they
// are named as something else.
type Op uint8

// The operations.
const (
	Const    Op = iota // A = constant B
	Move               // A = B
	Self               // A = the running robot
	Pair               // A = (B, C)
	Cons               // A = B :: C
	Closure            // A = function B, capturing the registers Captures[C]
	Partial            // A = A applied to its first B arguments, A+1...
	Add                // A = B + C
	AddSmall           // A = B + the number C
	Sub                // A = B - C
	Mul                // A = B * C
	Div                // A = B / C
	Mod                // A = B % C
	Less               // A = B < C
	AtMost             // A = B <= C
	Equal              // A = B = C
	Unequal            // A = B <> C
	Concat             // A = B ^ C
	Negate             // A = -B
	Not                // A = not B

	Jump       // skip C instructions
	JumpIfNot  // skip C instructions if A is false
	MatchConst // skip C instructions unless A is constant B
	MatchPair  // (B, B+1) = A, or skip C instructions
	MatchCons  // B :: B+1 = A, or skip C instructions
	Fail       // stop with Failure B about the value A

	Call      // A = A(A+1, ..., A+B), for a closure of exactly B parameters
	TailCall  // the same, in place of this frame
	Apply     // A = A(A+1), for any function
	TailApply // the same, in place of this frame
	Return    // give A to the caller
	Native    // A = Builtin C applied to B

	NewRef   // A = ref B
	Deref    // A = !B
	Assign   // B := C
	Resolved // A = return B
	Recv     // A = recv B
	Send     // send B to C
	Deliver  // hand the delayed message B to C, for the Send at pc A, and end the task
	Spawn    // A = spawn B with C
	Bind     // A = A >>= A+1
	TailBind // the same, in place of this frame
	Check    // fail unless A is a promise
	Expect   // fail unless A is of the Expected kind B
	Sleep    // A = sleep B
	Fire     // end a timer
	Join     // A = join B
	Pick     // A = pick B
	Watch    // invariant C is the function B from now on
	Note     // a condition has met the value B; see condition.go
	Cover    // region C has been entered; see cover.go
	Trace    // A = what trace point C gives for B; see trace_point.go
)

// An Instruction is an operation and its operands.
type Instruction struct {
	Op      Op
	A, B, C int32
}

// A Builtin is a function that the language provides.
type Builtin int32

// The built-in functions.
const (
	Print Builtin = iota
	Println
	IntOfString
	StringOfInt
	Assert
	Choose
	Ignore
	Random
)

// builtinsOf returns the names that a dialect predefines. Those that need a site of
// their own are operations, and not values: see [compiler.operator].
func builtinsOf(dialect syntax.Dialect) (functions map[string]Builtin, operators map[string]Op) {
	functions = map[string]Builtin{}
	for b := Print; b <= Ignore; b++ {
		functions[b.String()] = b
	}
	operators = map[string]Op{"sleep": Sleep, "join": Join, "pick": Pick}
	if dialect == syntax.Untyped {
		functions["print_detail1"], functions["print_detail2"], functions["print_detail3"] = Print, Print, Print
		functions["random"], operators["SELF"] = Random, Self
	}
	return functions, operators
}

// String returns the name that the function has in RML.
func (b Builtin) String() string {
	return [...]string{"print", "println", "int_of_string", "string_of_int", "assert", "choose", "ignore", "random"}[b]
}

// Prints reports whether calling the function is an action.
func (b Builtin) Prints() bool { return b == Print || b == Println }

// The reasons for a Fail.
const (
	NoArm int32 = iota
	BadPattern
	RecWithoutFun
)

// The kinds that an Expect may ask for.
const (
	ExpectUnit int32 = iota
	ExpectBool
	ExpectList
)

// A Constant is a value known when compiling: a literal, the empty list, a
// built-in or a function that captures nothing.
type Constant struct {
	Literal  syntax.Expr // an empty *syntax.List for []
	Function *Function
	Builtin  Builtin // if the others are nil
}

// A Function is a run of nested funs, compiled as one.
type Function struct {
	Index int32
	Name  string // empty if it is anonymous
	// Definition is the top-level function within which it is written, if any.
	Definition string
	Arity      int32
	Captured   int32
	Registers  int32
	Entry      int32
	end        int32

	// Within is its Name, or else that of the nearest function around it that has one.
	Within string

	captures []*variable
	callers  []*Function // those that call it by name, or have it as the body of an await
	mentions []*Function // those that it names
	// Before a call of it returns, it may await a pending promise; call an unknown
	// function; end a step.
	pends, applies, yields bool
	// unbounded is set if it recurses, and not only down a list or after a receive.
	unbounded bool
	recurses  bool
	entry     usages
	usage     Usage // of its closures
	// isStub marks code that has no closures: its register 0 is the function that it calls.
	isStub bool
}

// A Site is what is known of the source of one instruction.
type Site struct {
	Span     parse.Span
	Function *Function
	// Binding is the name that the enclosing "let" of this function binds.
	Binding string
	// Role is the top-level name that a Spawn starts with, if there is one.
	Role string
	// SpawnsFun is set if a Spawn starts with an anonymous fun written in place.
	SpawnsFun bool
	// Stub, for a Spawn or Bind that may need it, is code that applies register 0
	// to register 1. CheckOffset further on is code that checks a callback's result.
	// For a Send, it is the Deliver that a delayed message waits at; for a Sleep, its Fire.
	Stub int32
	// Part, for a Note, is the conjunct that it is in.
	Part *parse.Span
	// Idle marks a Recv at which waiting forever is intended.
	Idle      bool
	loads     syntax.Holds
	sends     Actions
	innermost *variable // of those in scope
	flag      *Flag     // of a NewRef
	writes    Usage     // of an Assign of a constant bool
	resolved  bool      // a Bind awaits "return e"
	fromRef   bool      // an Apply calls "!e"
	callee    *Function // of a call, or the body of an await, if it is known
}

// CheckOffset is the distance from a Site's Stub to the return point that
// checks that a callback gave a promise.
const CheckOffset = 2

// A Program is compiled code. It is safe for concurrent use.
type Program struct {
	Code      []Instruction
	Sites     []*Site // one for each instruction
	Constants []Constant
	Functions []*Function
	Captures  [][]int32
	Main      *Function
	// Texts are the first few literals that are sent as messages.
	Texts []string
	// Invariants are functions of one ignored argument.
	Invariants []*Function
	// Regions are those of the Cover instructions.
	Regions []Region
	// Sound is set if values always have the kind that their type promises.
	Sound bool
	// Gathers is set if there is a Join or a Pick.
	Gathers bool
	Dialect syntax.Dialect

	analysed sync.Once
	actions  []Actions
	// storedActions are those of any function that a ref or a promise can hold.
	storedActions Actions
	storedAwait   bool // a function in a ref may come to an await
	obtained      []Usage
	usages        sync.Map // from livePoint to []Usage
	live          liveCache
}

// A role says what an instruction does with one of its operands.
type role uint8

const (
	unused role = iota // not a register
	read
	written
	writtenTwice // it and the next register
	window       // it and the next B registers are read
	windowOfTwo  // it and the next register are read
)

// roles returns the roles of A, B and C.
func (op Op) roles() [3]role {
	switch op {
	case Const, Self, Closure:
		return [3]role{written}
	case Move, AddSmall, Negate, Not, Native, NewRef, Deref, Resolved, Recv, Trace, Sleep, Join, Pick:
		return [3]role{written, read}
	case Jump, Cover, Fire:
		return [3]role{}
	case JumpIfNot, MatchConst, Fail, Return, Check, Expect:
		return [3]role{read}
	case MatchPair, MatchCons:
		return [3]role{read, writtenTwice}
	case Partial, Call, TailCall:
		return [3]role{window}
	case Apply, TailApply, Bind, TailBind:
		return [3]role{windowOfTwo}
	case Assign, Send:
		return [3]role{unused, read, read}
	case Deliver:
		return [3]role{read, read, read}
	case Watch, Note:
		return [3]role{unused, read}
	default:
		return [3]role{written, read, read}
	}
}

// jumps reports whether the operation may skip C instructions.
func (op Op) jumps() bool { return op >= Jump && op <= MatchCons }

// goesOn reports whether the next instruction may follow.
func (op Op) goesOn() bool {
	switch op {
	case Jump, Fail, TailCall, TailApply, TailBind, Return, Deliver, Fire:
		return false
	default:
		return true
	}
}
