package main

import (
	"context"
	"fmt"
	"strings"
)

// The programs below all print n.

func manyLines(n int) string {
	var text strings.Builder
	text.WriteString("let v0 : int = 0\n")
	for i := range n {
		fmt.Fprintf(&text, "let v%d : int = v%d + 1\n", i+1, i)
	}
	fmt.Fprintf(&text, "let () = println v%d\n", n)
	return text.String()
}

func manyStatements(n int) string {
	return "let total : int ref = ref 0\nlet () =\n" + strings.Repeat("  total := !total + 1;\n", n) + "  println (!total)\n"
}

func manyItems(n int) string {
	return "let rec sum (l : int list) (s : int) : int = match l with | [] -> s | h :: t -> sum t (s + h) end\n" +
		"let () = println (sum [1" + strings.Repeat("; 1", n-1) + "] 0)\n"
}

// manyRobots has all its robots waiting at once, and then talks to each.
func manyRobots(n int) string {
	return fmt.Sprintf(`let echo (parent : handle) : unit promise =
  await (m : string) = recv parent in return (send m to parent)
let rec start (i : int) (all : handle list) : handle list =
  if i = 0 then all else start (i - 1) ((spawn echo with self) :: all)
let rec ask (all : handle list) (answers : int) : unit promise =
  match all with
  | [] -> return (println answers)
  | h :: rest -> send "ping" to h; await (_ : string) = recv h in ask rest (answers + 1)
  end
let _ = ask (start %d []) 0
`, n)
}

// linearity times programs of two sizes. Quadratic work would show as a ratio near 100.
func (b *bench) linearity(ctx context.Context) error {
	n := size(b, 10_000, 100)
	b.table("Ten times the program", "Grows", "Command", fmt.Sprint(n), fmt.Sprint(10*n), "Times the time")
	for _, c := range []struct {
		what, verb string
		program    func(int) string
	}{
		{"definitions", "check", manyLines}, {"definitions", "run", manyLines},
		{"statements", "check", manyStatements}, {"statements", "run", manyStatements},
		{"items", "check", manyItems}, {"items", "run", manyItems},
		{"robots", "run", manyRobots},
	} {
		var commands []command
		for _, k := range []int{n, 10 * n} {
			name := fmt.Sprint(c.what, k, ".rml")
			if err := b.write(name, c.program(k)); err != nil {
				return err
			}
			commands = append(commands, b.rmlcheck("%s %s", c.verb, name))
		}
		s, err := b.measure(ctx, commands...)
		if err != nil {
			return err
		}
		if c.verb == "run" && s[1].output != fmt.Sprintln(10*n) {
			return fmt.Errorf("%s prints %q", commands[1], s[1].output)
		}
		ratio := s[1].seconds / s[0].seconds
		b.row(c.what, "`"+c.verb+"`", timeAndMemory(s[0]), timeAndMemory(s[1]), figure(ratio))
	}
	return nil
}
